import { formatPolicy } from '../parse/formatPolicy';
import { byOrganization } from '../groupBy';
import type { Endorser, Policy, ResolvedPolicy, Role } from '../policy';
import { PolicyError } from '../policyError';
import { type Organizations, resolvePolicy } from './resolvePolicy';
import { admits, roleOf } from '../roles';
import { partsOf } from '../tree';

interface Signature {
  readonly mspId: string;
  readonly role: Role;
  spent: boolean;
}

/**
 * Fabric's verdict on these endorsers in this order, each taken as a distinct identity.
 *
 * Fabric is greedy: a gate tries all its rules from left to right, and each rule that passes keeps its signatures.
 * So an extra endorser can break a passing set; `minimalSubset` finds one that works.
 *
 * @param organizations needed only for a rule such as `MAJORITY Endorsement`.
 * @throws {PolicyError} if such a rule comes without them.
 */
export function satisfies(policy: Policy, endorsers: readonly Endorser[], organizations?: Organizations): boolean {
  if (policy.kind === 'implicitMeta' && organizations === undefined) {
    throw new PolicyError(`${formatPolicy(policy)} cannot be evaluated without the channel's organisations`);
  }
  const signatures = endorsers.map((endorser) => ({ mspId: endorser.mspId, role: roleOf(endorser), spent: false }));
  return passes(resolvePolicy(policy, organizations ?? []), byOrganization(signatures), []);
}

function passes(policy: ResolvedPolicy, signatures: ReadonlyMap<string, Signature[]>, spent: Signature[]): boolean {
  if (policy.kind === 'principal') {
    const signature = signatures.get(policy.mspId)?.find((each) => !each.spent && admits(policy, each.role));
    if (signature === undefined) return false;
    signature.spent = true;
    spent.push(signature);
    return true;
  }
  let passed = 0;
  for (const part of partsOf(policy)) {
    const before = spent.length;
    const ok = passes(part, signatures, spent);
    if (ok) passed++;
    if (!ok || policy.kind === 'combination') refund(spent, before);
  }
  return passed >= policy.n;
}

function refund(spent: Signature[], keep: number): void {
  while (spent.length > keep) {
    const signature = spent.pop();
    if (signature) signature.spent = false;
  }
}
