import type { Combination, ResolvedPolicy } from '../../policy/policy';

/** A policy, and a peer of the organisation `home` too. Strategies need know no more of home than this. */
interface HomePolicy extends Combination {
  readonly home: string;
  readonly policies: readonly [own: ResolvedPolicy, home: ResolvedPolicy];
}

/** Only a cache: a policy is analysed once for each object, so equal ones are shared. */
const cache = new WeakMap<ResolvedPolicy, Map<string, HomePolicy>>();

export function withHome(policy: ResolvedPolicy, home: string): HomePolicy {
  const byHome = cache.get(policy) ?? new Map<string, HomePolicy>();
  let both = byHome.get(home);
  if (!both) {
    both = { kind: 'combination', n: 2, policies: [policy, { kind: 'principal', mspId: home, role: 'member' }], home };
    cache.set(policy, byHome.set(home, both));
  }
  return both;
}

export function withoutHome(policy: ResolvedPolicy | HomePolicy): ResolvedPolicy {
  return 'home' in policy ? policy.policies[0] : policy;
}
