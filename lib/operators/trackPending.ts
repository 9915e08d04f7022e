import type { MonoTypeOperatorFunction } from 'rxjs';
import type { Peer } from '../core/peer';
import { PeerMemory } from '../core/peerMemory';
import type { Candidate, Selection } from '../core/selection';
import type { StrategyContext } from '../core/strategy';
import { mapFirstRound } from './internal/mapFirstRound';
import { withFeedback } from './withFeedback';

interface Calls {
  pending: number;
  lastAskedId: number;
  lastAnsweredId: number;
}

/**
 * Marks each candidate with this client's unanswered calls to it (`pending`), and with its part in the previous
 * request (`previous`).
 *
 * @example
 * const leastBusy: Strategy = (context) =>
 *   pipe(trackPending(context), rank((a, b) => a.pending - b.pending, context.random), choose(1));
 *
 * @see {@link delayHistory}
 */
export function trackPending<T, P extends Peer = Peer>({
  asked$,
  replies$,
}: Pick<StrategyContext, 'asked$' | 'replies$'>): MonoTypeOperatorFunction<Selection<T, P>> {
  return withFeedback((listen) => {
    const memory = new PeerMemory<Calls>(() => ({ pending: 0, lastAskedId: -1, lastAnsweredId: -1 }));
    let previousId: number | undefined;

    listen(asked$, ({ id, chosen }) => {
      for (const peer of chosen) {
        const calls = memory.of(peer);
        calls.pending++;
        calls.lastAskedId = Math.max(calls.lastAskedId, id);
      }
    });
    listen(replies$, ({ id, peer }) => {
      const calls = memory.of(peer);
      calls.pending = Math.max(0, calls.pending - 1);
      calls.lastAnsweredId = Math.max(calls.lastAnsweredId, id);
    });

    const mark = (candidate: Candidate): Candidate => {
      const calls = memory.of(candidate.peer);
      return { ...candidate, pending: calls.pending, previous: partIn(previousId, calls) };
    };
    return mapFirstRound((selection) => {
      const candidates = selection.candidates.map(mark);
      previousId = selection.id;
      return { ...selection, candidates };
    }, 'trackPending');
  });
}

function partIn(id: number | undefined, { lastAskedId, lastAnsweredId }: Calls): Candidate['previous'] {
  if (lastAskedId !== id) {
    return 'unasked';
  }
  return lastAnsweredId === id ? 'answered' : 'awaited';
}
