import type { MonoTypeOperatorFunction } from 'rxjs';
import { minimalSubset } from '../policy/search/minimalSubset';
import type { Peer } from '../core/peer';
import type { NotInferred } from '../core/plainPeer';
import type { Selection } from '../core/selection';
import { mapFirstRound } from './internal/mapFirstRound';

/** How many peers to ask, given the selection and how many requests came before it. */
export type PeerCount<T = unknown, P extends Peer = Peer> = (selection: Selection<T, P>, index: number) => number;

/**
 * Chooses the best-ranked candidates that together meet the policy, and adds the next best as spares until there are
 * `count`. So `choose(1)` asks as few peers as the policy allows, and `choose(Infinity)` asks all.
 *
 * @example
 * const randomHalf: Strategy = ({ random }) => pipe(shuffle(random), choose(half));
 *
 * @throws RangeError if `count` is a number below 1.
 * @see {@link rank}, {@link probe}
 */
export function choose<T, P extends Peer = Peer>(
  count: number | PeerCount<T, NotInferred<P>>,
): MonoTypeOperatorFunction<Selection<T, P>> {
  if (typeof count === 'number' && !(count >= 1)) {
    throw new RangeError(`The number of peers to choose must be at least 1, not ${count}`);
  }
  return mapFirstRound(
    (selection, index) => ({
      ...selection,
      chosen: bestPeers(selection, typeof count === 'number' ? count : count(selection, index)),
    }),
    'choose',
  );
}

/** Half of the candidates, rounded up. */
export function half({ candidates }: Selection): number {
  return Math.ceil(candidates.length / 2);
}

function bestPeers({ policy, candidates }: Selection, count: number): Peer[] {
  const ranked = candidates.map(({ peer }) => peer);
  const best = ranked.slice(0, count);
  if (minimalSubset(policy, best)) {
    return best;
  }
  const needed = new Set(minimalSubset(policy, ranked));
  let spares = count - needed.size;
  return ranked.filter((peer) => needed.has(peer) || spares-- >= 1);
}
