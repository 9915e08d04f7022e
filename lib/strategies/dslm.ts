import { type MonoTypeOperatorFunction, pipe } from 'rxjs';
import { choose, half } from '../operators/choose';
import { PeerMemory } from '../core/peerMemory';
import { shuffle } from '../operators/shuffle';
import type { Candidate, Selection } from '../core/selection';
import type { Strategy, StrategyContext } from '../core/strategy';
import { trackPending } from '../operators/trackPending';
import { mapFirstRound } from '../operators/internal/mapFirstRound';
import { withFeedback } from '../operators/withFeedback';

/** The weight of the past in the moving average. The paper gives no value. */
const ALPHA = 0.5;

/**
 * DSLM, as Lotfimahyari and Giaccone adapt it from Liu and others: draws half of the peers at random, and asks only
 * the least loaded of them that the policy needs. A peer's queue is this client's pending calls to it.
 */
export const dslm: Strategy = (context) =>
  pipe(trackPending(context), shuffle(context.random), choose(half), rankChosenByLoad(context), choose(1));

function rankChosenByLoad({ replies$ }: StrategyContext): MonoTypeOperatorFunction<Selection> {
  return withFeedback((listen) => {
    const memory = new PeerMemory(() => ({ lastMs: 0, averageMs: 0 }));
    listen(replies$, ({ type, peer, delayMs }) => {
      if (type === 'replied') {
        memory.of(peer).lastMs = delayMs;
      }
    });

    function weigh(candidate: Candidate): { candidate: Candidate; load: number } {
      const delays = memory.of(candidate.peer);
      delays.averageMs = ALPHA * delays.averageMs + (1 - ALPHA) * delays.lastMs;
      return { candidate, load: (Math.sqrt(delays.averageMs) + 1) * candidate.pending };
    }

    return mapFirstRound((selection) => {
      const drawn = new Set(selection.chosen);
      // The sort is stable and the candidates are shuffled, so ties fall at random.
      const lightestFirst = selection.candidates
        .filter(({ peer }) => drawn.has(peer))
        .map(weigh)
        .sort((a, b) => a.load - b.load)
        .map(({ candidate }) => candidate);
      const reserve = selection.candidates.filter(({ peer }) => !drawn.has(peer));
      return { ...selection, candidates: [...lightestFirst, ...reserve] };
    });
  });
}
