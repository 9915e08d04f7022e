import { map, type MonoTypeOperatorFunction } from 'rxjs';
import { DelayEstimate } from './estimates/delayEstimate';
import { Independence } from './estimates/independence';
import { type PendingCall, PendingCalls } from './estimates/pendingCalls';
import type { Answer } from './events';
import { PeerMemory } from './peerMemory';
import type { Candidate, Selection } from './selection';
import type { StrategyContext } from './strategy';
import { withFeedback } from './withFeedback';

/** The share of a peer's present silence that is expected to follow it. */
const SILENCE_WEIGHT = 0.5;

/** The calls made together for one request. */
interface Round extends PendingCall {
  /** How far the latest reply was from its peer's mean, in tails. */
  surprise: number | undefined;
}

interface PeerRecord {
  readonly delays: DelayEstimate;
  readonly calls: PendingCalls<Round>;
  failed: boolean;
}

/**
 * Gives each candidate its expected delay (`delayMs`), the part of that which varies (`spreadMs`) and its delay when
 * nothing is amiss (`usualMs`). They come from about its last hundred replies, and rise with this client's `pending`
 * calls to it and with its silence, so a peer that hangs falls behind before any call times out.
 * It also notes signs of a queue (`congestion`), and how independently peers' delays vary (`independence`).
 *
 * @example
 * const fastest: Strategy = (context) => pipe(forecast(context), rank(byDelay, context.random), choose(1));
 *
 * @see {@link addSpares}, {@link delayHistory}
 */
export function forecast<T>({
  asked$,
  replies$,
  scheduler,
}: Pick<StrategyContext, 'asked$' | 'replies$' | 'scheduler'>): MonoTypeOperatorFunction<Selection<T>> {
  return withFeedback((listen) => {
    const memory = new PeerMemory<PeerRecord>(() => ({
      delays: new DelayEstimate(),
      calls: new PendingCalls(),
      failed: false,
    }));
    const independence = new Independence();

    function learn(answer: Answer): void {
      const record = memory.of(answer.peer);
      const round = record.calls.remove(answer.id);
      if (answer.type === 'failed') {
        // A rejection is no fault of the peer's, and its speed says nothing.
        record.failed ||= answer.error.kind !== 'rejected';
        return;
      }
      const surprise = record.delays.surpriseAt(answer.delayMs);
      if (round && surprise !== undefined) {
        if (round.surprise !== undefined) {
          independence.compare(round.surprise, surprise);
        }
        round.surprise = surprise;
      }
      record.failed = false;
      record.delays.measure(answer.delayMs, answer.id);
    }

    listen(asked$, ({ id, chosen }) => {
      const round: Round = { id, sentAt: scheduler.now(), surprise: undefined };
      for (const peer of chosen) {
        memory.of(peer).calls.add(round);
      }
    });
    listen(replies$, learn);

    return map((selection) => {
      const now = scheduler.now();
      const candidates = selection.candidates.map((candidate) => predict(candidate, memory.of(candidate.peer), now));
      return { ...selection, candidates, independence: independence.share };
    });
  });
}

function predict({ peer, previous }: Candidate, { delays, calls, failed }: PeerRecord, now: number): Candidate {
  const { size: pending, oldest } = calls;
  const congestion = delays.streakiness.correlation;
  const usualMs = delays.usual.count > 0 ? delays.usual.meanMs : undefined;
  if (failed || usualMs === undefined) {
    // A new peer gets one call to show what it can do, and no more until it answers.
    const delayMs = failed || pending > 0 ? Infinity : undefined;
    return { peer, pending, previous, delayMs, spreadMs: undefined, usualMs, congestion };
  }
  const { floorMs, tailMs } = delays.current;
  const silenceMs = oldest ? Math.max(0, now - oldest.sentAt - floorMs) : 0;
  const spreadMs = tailMs * calls.crowding + SILENCE_WEIGHT * silenceMs;
  return { peer, pending, previous, delayMs: floorMs + spreadMs, spreadMs, usualMs, congestion };
}
