import type { ResolvedPolicy } from '../../policy/policy';

/** A policy is analysed once for each object, so equal ones are shared. */
const widened = new WeakMap<ResolvedPolicy, Map<string, ResolvedPolicy>>();
const originals = new WeakMap<ResolvedPolicy, ResolvedPolicy>();

/** The policy, and a peer of the home organisation too. Strategies need know no more of home than this. */
export function withHome(policy: ResolvedPolicy, mspId: string): ResolvedPolicy {
  const byHome = widened.get(policy) ?? new Map<string, ResolvedPolicy>();
  let both = byHome.get(mspId);
  if (!both) {
    both = { kind: 'combination', n: 2, policies: [policy, { kind: 'principal', mspId, role: 'member' }] };
    widened.set(policy, byHome.set(mspId, both));
    originals.set(both, policy);
  }
  return both;
}

export function withoutHome(policy: ResolvedPolicy): ResolvedPolicy {
  return originals.get(policy) ?? policy;
}
