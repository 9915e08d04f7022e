import type { Combination, ResolvedPolicy } from '../../policy/policy';
import { snapshotOf } from '../../policy/snapshot';

/** A policy, and a peer of the organisation `home` too. Strategies need know no more of home than this. */
interface HomePolicy extends Combination {
  readonly home: string;
  readonly policies: readonly [own: ResolvedPolicy, home: ResolvedPolicy];
}

/** Only a cache: a policy is analysed once for each object, so equal ones are shared. */
const cache = new WeakMap<ResolvedPolicy, Map<string, HomePolicy>>();

export function withHome(given: ResolvedPolicy, home: string): HomePolicy {
  const policy = snapshotOf(given);
  const byHome = cache.get(policy) ?? new Map<string, HomePolicy>();
  let both = byHome.get(home);
  if (!both) {
    const member = { kind: 'principal', mspId: home, role: 'member' } as const;
    both = snapshotOf<HomePolicy>({ kind: 'combination', n: 2, policies: [policy, member], home });
    cache.set(policy, byHome.set(home, both));
  }
  return both;
}

export function withoutHome(policy: ResolvedPolicy | HomePolicy): ResolvedPolicy {
  return 'home' in policy ? policy.policies[0] : policy;
}
