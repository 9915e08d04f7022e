import type { MonoTypeOperatorFunction } from 'rxjs';
import { minimalSubset } from '../policy/search/minimalSubset';
import type { Peer } from '../core/peer';
import { replaceSpare } from './internal/replaceSpare';
import type { Selection } from '../core/selection';
import type { Random } from '../core/strategy';
import { mapFirstRound } from './internal/mapFirstRound';

/**
 * Swaps the worst chosen peer for a random one that neither this request nor the previous one would ask, so that old
 * estimates get refreshed. Only a peer that the policy can do without is swapped out; when there is none, or nobody
 * is left to probe, the selection passes unchanged.
 *
 * @example
 * const curious: Strategy = (context) =>
 *   pipe(trackPending(context), delayHistory(context), rank(byDelay, context.random), choose(3), probe(context.random));
 *
 * @see {@link trackPending}, which tells it whom the previous request asked.
 */
export function probe<T, P extends Peer = Peer>(random: Random): MonoTypeOperatorFunction<Selection<T, P>> {
  return mapFirstRound((selection) => {
    const idle = idlePeers(selection);
    while (idle.length > 0) {
      const drawn = Math.floor(random() * idle.length);
      const chosen = swapIn(idle[drawn] as Peer, selection);
      if (chosen) {
        return { ...selection, chosen };
      }
      idle.splice(drawn, 1);
    }
    return selection;
  }, 'probe');
}

function idlePeers({ candidates, chosen }: Selection): Peer[] {
  const idle: Peer[] = [];
  for (const { peer, previous } of candidates) {
    if (previous === 'unasked' && !chosen.includes(peer)) {
      idle.push(peer);
    }
  }
  return idle;
}

function swapIn(newcomer: Peer, { policy, chosen }: Selection): Peer[] | undefined {
  const withoutWorst = chosen.slice();
  withoutWorst[Math.max(0, chosen.length - 1)] = newcomer;
  if (minimalSubset(policy, withoutWorst)) {
    return withoutWorst;
  }
  return replaceSpare(chosen, minimalSubset(policy, [newcomer, ...chosen]) ?? chosen, newcomer);
}
