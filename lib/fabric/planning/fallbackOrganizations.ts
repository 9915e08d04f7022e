import type { Endorser, ResolvedPolicy } from '../../policy/policy';
import { minimalSubset } from '../../policy/search/minimalSubset';
import { countsTowards } from '../../policy/search/principals';

/**
 * The organisations that count towards a policy, but that the Gateway would not begin with. It begins with a set that has
 * home in it, if there is one. Where it merges policies, it also drops each set that has an organisation to spare.
 *
 * Each organisation gets one try at finding such a set, so an intricate policy can have too many called fallbacks. The
 * rest can always meet it.
 */
export function fallbackOrganizations(policy: ResolvedPolicy, peers: readonly Endorser[], home: string): Set<string> {
  const peersOf = (mspIds: Iterable<string>): Endorser[] =>
    [...new Set(mspIds)].flatMap((mspId) => peers.filter((peer) => peer.mspId === mspId));
  const all = new Set(peers.filter((peer) => countsTowards(policy, peer)).map(({ mspId }) => mspId));
  const smallestSetFrom = (first: string): Set<string> => {
    const set = new Set(minimalSubset(policy, peersOf([first, home, ...all]))?.map(({ mspId }) => mspId));
    for (const mspId of [...set].filter((each) => each !== home).reverse()) {
      set.delete(mspId);
      if (!minimalSubset(policy, peersOf(set))) {
        set.add(mspId);
      }
    }
    return set;
  };
  const sets = [...all].map(smallestSetFrom);
  const needsHome = (set: Set<string>): boolean =>
    set.has(home) && !minimalSubset(policy, peersOf([...set].filter((mspId) => mspId !== home)));
  const withHome = sets.filter(needsHome);
  const first = withHome.length > 0 ? withHome : sets;
  return new Set([...all].filter((mspId) => mspId !== home && !first.some((set) => set.has(mspId))));
}
