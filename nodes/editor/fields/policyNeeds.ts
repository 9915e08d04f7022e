import type { ImplicitMetaPolicy, Policy, ResolvedPolicy } from '../../../lib/index';

const MAX_LENGTH = 400;

const RULES: Readonly<Record<ImplicitMetaPolicy['rule'], string>> = {
  ANY: 'any one organisation',
  ALL: 'every organisation',
  MAJORITY: 'more than half of the organisations',
};

/** Whose endorsements a policy needs, in words: `Org1MSP and (2 of Org2MSP, Org3MSP, Org4MSP)`. */
export function policyNeeds(policy: Policy): string {
  const words = policy.kind === 'implicitMeta' ? RULES[policy.rule] : describe(policy, false);
  return words.length > MAX_LENGTH ? `${words.slice(0, MAX_LENGTH)}…` : words;
}

function describe(policy: ResolvedPolicy, nested: boolean): string {
  if (policy.kind === 'principal') {
    return policy.role === 'peer' || policy.role === 'member' ? policy.mspId : `${policy.mspId} (${policy.role})`;
  }
  if (policy.n <= 0) return 'nobody';
  const parts = policy.kind === 'gate' ? policy.rules : policy.policies;
  const [first] = parts;
  if (first && parts.length === 1 && policy.n === 1) return describe(first, nested);

  const words = join(
    policy.n,
    parts.map((part) => describe(part, true)),
  );
  return nested ? `(${words})` : words;
}

function join(needed: number, parts: readonly string[]): string {
  if (needed === parts.length) return new Intl.ListFormat('en-GB').format(parts);
  if (needed === 1 && parts.length === 2) return parts.join(' or ');
  return `${needed} of ${parts.join(', ')}`;
}
