import { formatPolicy } from './formatPolicy';
import type { Policy, Principal, ResolvedPolicy, Role } from '../policy';
import { PolicyError, quote } from '../policyError';
import { partsOf, sharedOrganizations } from '../tree';

/** A signature by `identities[index]`, or a threshold such as `{ "2-of": [...] }`. */
export type PolicyJsonRule =
  { readonly 'signed-by': number } | { readonly [threshold: `${number}-of`]: readonly PolicyJsonRule[] };

/** A policy as Fabric's SDKs write it. */
export interface PolicyJson {
  readonly identities: readonly { readonly role: { readonly name: Role; readonly mspId: string } }[];
  readonly policy: PolicyJsonRule;
}

/**
 * The `{ identities, policy }` form, with the identities numbered as Fabric's own parser numbers them. A resolved rule
 * such as `MAJORITY Endorsement` becomes a threshold.
 *
 * @throws {PolicyError} for a rule that is not resolved, or whose sub-policies share an organisation: one signature may
 * serve several of those, which a threshold cannot express.
 */
export function policyToJson(policy: Policy): PolicyJson {
  if (policy.kind === 'implicitMeta') {
    throw new PolicyError(`${formatPolicy(policy)} has no JSON form without the channel's organisations`);
  }
  const principals: Principal[] = [];
  const rule = toRule(policy);
  return { identities: principals.map(({ mspId, role }) => ({ role: { name: role, mspId } })), policy: rule };

  function toRule(part: ResolvedPolicy): PolicyJsonRule {
    if (part.kind === 'principal') return { 'signed-by': principals.push(part) - 1 };
    const [shared] = part.kind === 'combination' ? sharedOrganizations(part.policies) : [];
    if (shared !== undefined) {
      throw new PolicyError(`The policy has no JSON form: several of its sub-policies name ${quote(shared)}`);
    }
    // Inner gates come before the principals next to them.
    const gates = partsOf(part).map((inner) => (inner.kind === 'principal' ? undefined : toRule(inner)));
    return { [`${part.n}-of`]: partsOf(part).map((inner, index) => gates[index] ?? toRule(inner)) };
  }
}
