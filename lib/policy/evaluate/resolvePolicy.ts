import type { ImplicitMetaPolicy, Policy, ResolvedPolicy, Role } from '../policy';
import { PolicyError, quote } from '../policyError';

/**
 * The organisations of a channel: their MSP ids, or each one's sub-policy by MSP id. `null` stands for an organisation
 * without that sub-policy, which counts towards the total and never passes.
 */
export type Organizations =
  readonly string[] | ReadonlyMap<string, ResolvedPolicy | null> | Readonly<Record<string, ResolvedPolicy | null>>;

/** The role that each standard sub-policy conventionally asks of its organisation. */
const USUAL_ROLES = new Map<string, Role>([
  ['endorsement', 'peer'],
  ['lifecycleendorsement', 'peer'],
  ['admins', 'admin'],
  ['readers', 'member'],
  ['writers', 'member'],
]);

/**
 * Spells out a rule such as `MAJORITY Endorsement` for these organisations. Any other policy comes back as it is.
 * Given only MSP ids, `Endorsement` means one peer of the organisation.
 *
 * As in Fabric, a rule over no organisations needs no signature.
 *
 * @throws {PolicyError} if only MSP ids are given and the sub-policy is not one of Fabric's standard ones.
 */
export function resolvePolicy(policy: Policy, organizations: Organizations): ResolvedPolicy {
  if (policy.kind !== 'implicitMeta') return policy;
  const subPolicies = subPoliciesOf(policy.subPolicy, organizations);
  return {
    kind: 'combination',
    n: thresholdOf(policy.rule, subPolicies.length),
    policies: subPolicies.filter((subPolicy) => subPolicy !== null),
  };
}

function subPoliciesOf(name: string, organizations: Organizations): (ResolvedPolicy | null)[] {
  if (!(Symbol.iterator in organizations)) return Object.values(organizations);
  if ('get' in organizations) return [...organizations.values()];
  const role = USUAL_ROLES.get(name.toLowerCase());
  if (role === undefined) {
    throw new PolicyError(
      `Unknown sub-policy ${quote(name)}: expected Endorsement, LifecycleEndorsement, Admins, Readers or Writers, ` +
        "or each organisation's own definition of it",
    );
  }
  return [...new Set(organizations)].map((mspId) => ({ kind: 'principal', mspId, role }));
}

function thresholdOf(rule: ImplicitMetaPolicy['rule'], organizations: number): number {
  if (organizations === 0 || rule === 'ALL') return organizations;
  return rule === 'ANY' ? 1 : Math.floor(organizations / 2) + 1;
}
