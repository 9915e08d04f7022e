import type { MonoTypeOperatorFunction } from 'rxjs';
import type { Peer } from '../core/peer';
import { type Answer, isCancelled } from '../core/events';
import { PeerMemory } from '../core/peerMemory';
import type { Candidate, Selection } from '../core/selection';
import type { StrategyContext } from '../core/strategy';
import { mapFirstRound } from './internal/mapFirstRound';
import { withFeedback } from './withFeedback';

/** One nanosecond: enough to rank a silent peer behind every peer that has answered. */
const EPSILON_MS = 1e-6;

/** A peer's entries in the delay vectors of the latest request and of the one before it. */
interface Delays {
  askedLatest: boolean;
  latestMs: number | undefined;
  earlierMs: number | undefined;
}

/**
 * Gives each candidate OPEN's estimate of its delay (`delayMs`), which is the first of these that exists:
 *
 * 1. its delay for the previous request, or `Infinity` if that call failed;
 * 2. if others have answered that request, and its call still runs or was cancelled, a little more than the slowest of them;
 * 3. its estimate for the request before, corrected by a late reply to that request.
 *
 * @example
 * const twoFastest: Strategy = (context) => pipe(delayHistory(context), rank(byDelay, context.random), choose(2));
 *
 * @see {@link trackPending}
 */
export function delayHistory<T, P extends Peer = Peer>({
  asked$,
  replies$,
}: Pick<StrategyContext, 'asked$' | 'replies$'>): MonoTypeOperatorFunction<Selection<T, P>> {
  return withFeedback((listen) => {
    const memory = new PeerMemory<Delays>(() => ({ askedLatest: false, latestMs: undefined, earlierMs: undefined }));
    let latestId: number | undefined;
    let earlierId: number | undefined;
    let slowestReplyMs = -1;

    listen(asked$, ({ id, chosen }) => {
      if (id === latestId) {
        for (const peer of chosen) {
          memory.of(peer).askedLatest = true;
        }
      }
    });
    listen(replies$, (answer) => {
      if (isCancelled(answer)) {
        return;
      }
      if (answer.id === latestId) {
        const delays = memory.of(answer.peer);
        delays.latestMs = measure(answer, delays.earlierMs);
        if (answer.type === 'replied') {
          slowestReplyMs = Math.max(slowestReplyMs, answer.delayMs);
        }
      } else if (answer.id === earlierId) {
        const delays = memory.of(answer.peer);
        delays.earlierMs = measure(answer, delays.earlierMs);
      }
    });

    function startRequest(id: number): void {
      memory.forEach((delays) => {
        const speculate = delays.askedLatest && slowestReplyMs >= 0;
        delays.earlierMs = delays.latestMs ?? (speculate ? slowestReplyMs + EPSILON_MS : delays.earlierMs);
        delays.latestMs = undefined;
        delays.askedLatest = false;
      });
      earlierId = latestId;
      latestId = id;
      slowestReplyMs = -1;
    }

    const mark = ({ peer, pending, previous }: Candidate): Candidate => ({
      peer,
      pending,
      previous,
      delayMs: memory.of(peer).earlierMs,
    });
    return mapFirstRound((selection) => {
      startRequest(selection.id);
      return { ...selection, candidates: selection.candidates.map(mark) };
    }, 'delayHistory');
  });
}

function measure(answer: Answer, knownMs: number | undefined): number {
  if (answer.type === 'replied') {
    return answer.delayMs;
  }
  // A rejection is not counted as the peer's failure, and its delay is not taken for the peer's speed.
  return answer.error.kind === 'rejected' ? (knownMs ?? Infinity) : Infinity;
}
