import type { Peer } from '../../core/peer';
import { minimalSubset } from '../../policy/search/minimalSubset';
import { type Group, peersOf, type RequestProgress, suits } from './requestProgress';
import { standsAtLeast } from './standing';

/**
 * Whom to ask when a request's calls may fall short: nobody, if it need only wait, and `undefined` if it has failed.
 *
 * @param lost - A peer whose call has just broken down, and whose place is filled even if it was a spare.
 */
export function topUp(progress: RequestProgress, reserve: readonly Peer[], lost?: Peer): Peer[] | undefined {
  const { pending, rejections, groups, home } = progress;
  const needed = shortfall(progress, pending, reserve);
  // Home's result may need other peers than we think, and its rejection would make every other call pointless.
  if (home.isAwaited && (!needed || home.isWithheld || groups.length > 1 || rejections.length > 0)) {
    return home.toAsk(pending, reserve);
  }
  if (!needed) {
    return progress.selection.request.exhaustive ? secondTries(progress, reserve) : undefined;
  }
  return needed.length === 0 && lost ? spareFor(lost, progress, reserve) : needed;
}

/**
 * The fewest of `reserve` to ask so that the policy can be met, preferring replies in hand, then `hopeful`, then the
 * reserve in its order, then `overdue`. `undefined` if it cannot be met.
 */
export function shortfall(
  progress: RequestProgress,
  hopeful: readonly Peer[],
  reserve: readonly Peer[],
  overdue: readonly Peer[] = [],
): Peer[] | undefined {
  const { groups, home } = progress;
  const complete = (group?: Group<unknown>): Peer[] | undefined => {
    const counted = [...peersOf(group?.replies ?? []), ...hopeful];
    const asked = new Set([...counted, ...overdue]);
    const pick = (pool: readonly Peer[]): Peer[] | undefined =>
      minimalSubset(progress.policyOf(group), counted.concat(pool, overdue))?.filter((peer) => !asked.has(peer));
    const pool = group?.peers ? reserve.filter((peer) => suits(peer, group)) : reserve;
    if (!group || !home.isConfidential) {
      return pick(pool);
    }
    if (group !== groups[0]) {
      return pick(pool.filter((peer) => home.keepsSecret(peer)));
    }
    const able = pool.filter((peer) => standsAtLeast('doubtful', progress.selection.request, peer));
    const within = (further: readonly Peer[]): Peer[] | undefined =>
      pick(able.filter((peer) => home.keepsSecret(peer) || further.some(({ mspId }) => mspId === peer.mspId)));
    // As in the Gateway, an organisation that has seen the request is tried to the end before another sees it.
    let best = within([]) ?? home.pickDiscreetly(progress.policyWithoutHome(group), counted, pool, pick);
    // Nor does an organisation see it that the others can do without.
    for (const { mspId } of best?.filter((peer) => !home.keepsSecret(peer)) ?? []) {
      best = within(best?.filter((peer) => peer.mspId !== mspId) ?? []) ?? best;
    }
    return best;
  };
  const [fewest] = groups
    .map(complete)
    .filter((further) => further !== undefined)
    .sort((a, b) => a.length - b.length);
  // Until home has replied, its result may differ from all that have come so far, and be the one that counts.
  return fewest ?? (home.hasReplied ? undefined : complete());
}

/** The next peer of each organisation that has so far only failed, or differed from home. */
function secondTries(
  { answers, pending, groups, home }: RequestProgress,
  reserve: readonly Peer[],
): Peer[] | undefined {
  const lead = groups.find(({ replies }) => replies.some(({ peer }) => home.includes(peer))) ?? groups[0];
  const failing = new Set(answers.map(({ peer }) => peer.mspId));
  [...pending, ...peersOf(lead?.replies ?? [])].forEach(({ mspId }) => failing.delete(mspId));
  const next = reserve.filter((peer) => suits(peer, lead) && failing.delete(peer.mspId));
  return next.length + pending.length > 0 ? next : undefined;
}

/** A peer of the lost one's organisation if there is one, and nobody from an organisation that has already endorsed. */
function spareFor(lost: Peer, progress: RequestProgress, reserve: readonly Peer[]): Peer[] {
  const endorsed = new Set(progress.groups.flatMap(({ replies }) => replies.map(({ peer }) => peer.mspId)));
  const isUseful = (peer: Peer): boolean =>
    !endorsed.has(peer.mspId) &&
    progress.allowsSpare(peer) &&
    standsAtLeast('preferred', progress.selection.request, peer);
  const best = reserve.find((peer) => peer.mspId === lost.mspId && isUseful(peer)) ?? reserve.find(isUseful);
  return best ? [best] : [];
}
