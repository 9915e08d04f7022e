/** The roles that a Fabric MSP can give an identity. */
export type Role = 'member' | 'admin' | 'client' | 'peer' | 'orderer';

/** An identity that signs, as far as a policy can tell. */
export interface Endorser {
  readonly mspId: string;
  /** Defaults to `peer`. */
  readonly role?: Role;
}

/** One signature from an identity of this organisation in this role. */
export interface Principal {
  readonly kind: 'principal';
  readonly mspId: string;
  readonly role: Role;
}

/** At least `n` of the rules, each signature spent once. AND and OR are its two extremes. */
export interface Gate {
  readonly kind: 'gate';
  readonly n: number;
  readonly rules: readonly SignaturePolicy[];
}

/** What Fabric's AND, OR and OutOf can express. */
export type SignaturePolicy = Principal | Gate;

/** At least `n` of the policies. Each sees every endorser, so one signature can serve several. */
export interface Combination {
  readonly kind: 'combination';
  readonly n: number;
  readonly policies: readonly ResolvedPolicy[];
}

/** A rule such as `MAJORITY Endorsement`, which has a meaning only once the organisations are known. */
export interface ImplicitMetaPolicy {
  readonly kind: 'implicitMeta';
  readonly rule: 'ANY' | 'ALL' | 'MAJORITY';
  readonly subPolicy: string;
}

/** A policy that names its organisations, and so can be evaluated. */
export type ResolvedPolicy = SignaturePolicy | Combination;

/** Whose signatures make a transaction valid. Policies are plain data, which the library never changes. */
export type Policy = ResolvedPolicy | ImplicitMetaPolicy;

/** A policy that no endorsers meet. */
export const NOBODY: Gate = { kind: 'gate', n: 1, rules: [] };
