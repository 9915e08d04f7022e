import { map, type MonoTypeOperatorFunction } from 'rxjs';
import { DelayEstimate } from '../estimates/delayEstimate';
import { Independence } from '../estimates/independence';
import { type PendingCall, PendingCalls } from '../estimates/pendingCalls';
import type { Answer } from '../core/events';
import type { Peer } from '../core/peer';
import { PeerMemory } from '../core/peerMemory';
import type { Candidate, Selection } from '../core/selection';
import type { StrategyContext } from '../core/strategy';
import { withFeedback } from './withFeedback';

/** The share of a peer's present silence that is expected to follow it. */
const SILENCE_WEIGHT = 0.5;

/** How many calls, to all peers together, the rate of sudden outliers rests on. */
const STALL_MEMORY = 200;
/** What such an outlier is taken to cost. It is far less than its length, which a hedge cuts short. */
const STALL_IN_MEANS = 16;

/** A call that waits behind another is seldom very quick, so most of the wait counts as fixed. */
const CERTAIN_SHARE_OF_WAIT = 0.75;

/** The calls made together for one request. */
interface Round extends PendingCall {
  readonly chosen: readonly Peer[];
  /** For whichever of the first two peers has replied: how far it was from its mean, in tails. */
  surprise: number | undefined;
}

interface PeerRecord {
  readonly delays: DelayEstimate;
  readonly calls: PendingCalls<Round>;
  failed: boolean;
}

/**
 * Gives each candidate its expected delay (`delayMs`), the part of that which varies (`spreadMs`) and its delay when
 * nothing is amiss (`usualMs`). They come from its last few hundred replies, and rise with this client's `pending`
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

    let stallRate = 0;

    function pair(round: Round, peer: Peer, surprise: number): void {
      const place = round.chosen.indexOf(peer);
      if (place === 0 || place === 1) {
        if (round.surprise !== undefined) {
          independence.compare(place === 0 ? surprise : round.surprise, place === 0 ? round.surprise : surprise);
        }
        round.surprise = surprise;
      }
    }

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
        pair(round, answer.peer, surprise);
      }
      const wasInOutlierRun = record.delays.inOutlierRun;
      record.failed = false;
      record.delays.measure(answer.delayMs, answer.id, scheduler.now());
      if (!wasInOutlierRun) {
        stallRate += (Number(record.delays.inOutlierRun) - stallRate) / STALL_MEMORY;
      }
    }

    listen(asked$, ({ id, chosen }) => {
      const round: Round = { id, sentAt: scheduler.now(), chosen, surprise: undefined };
      for (const peer of chosen) {
        memory.of(peer).calls.add(round);
      }
    });
    listen(replies$, learn);

    return map((selection) => {
      const now = scheduler.now();
      const candidates = selection.candidates.map((each) => predict(each, memory.of(each.peer), stallRate, now));
      return { ...selection, candidates, independence: independence.share };
    });
  });
}

function predict(
  { peer, previous }: Candidate,
  { delays, calls, failed }: PeerRecord,
  stallRate: number,
  now: number,
): Candidate {
  const { size: pending, oldest } = calls;
  const congestion = delays.autocorrelation.correlation;
  const usualMs = delays.usual.count > 0 ? delays.usual.meanMs : undefined;
  if (failed || usualMs === undefined) {
    // A new peer gets one call to show what it can do, and no more until it answers.
    const delayMs = failed || pending > 0 ? Infinity : undefined;
    return { peer, pending, previous, delayMs, spreadMs: undefined, usualMs, congestion };
  }
  const { floorMs, tailMs } = delays.at(now);
  const silenceMs = oldest ? Math.max(0, now - oldest.sentAt - floorMs) : 0;
  const ownTailMs = tailMs + stallRate * STALL_IN_MEANS * usualMs;
  const aboveFloorMs = ownTailMs * calls.crowding + SILENCE_WEIGHT * silenceMs;
  const spreadMs = aboveFloorMs - CERTAIN_SHARE_OF_WAIT * Math.max(0, aboveFloorMs - ownTailMs);
  return { peer, pending, previous, delayMs: floorMs + aboveFloorMs, spreadMs, usualMs, congestion };
}
