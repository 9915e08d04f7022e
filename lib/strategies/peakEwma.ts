import { type MonoTypeOperatorFunction, pipe } from 'rxjs';
import { choose } from '../operators/choose';
import { hedge } from '../operators/hedge';
import { isCancelled } from '../core/events';
import { PeerMemory } from '../core/peerMemory';
import { shuffled } from '../core/shuffled';
import type { Candidate, Selection } from '../core/selection';
import type { Random, Strategy, StrategyContext } from '../core/strategy';
import { trackPending } from '../operators/trackPending';
import { mapFirstRound } from '../operators/internal/mapFirstRound';
import { withFeedback } from '../operators/withFeedback';

/** Finagle's default. */
const DECAY_MS = 10_000;
const HEDGE_PERCENTILE = 0.95;
const DELAYS_KEPT = 200;
const DELAYS_PER_UPDATE = 20;
const FIRST_HEDGE_MS = 250;
/** Charged for a failure, and for a peer that has calls pending but has never answered. */
const PENALTY_MS = 30_000;

/**
 * What RPC load balancers such as Finagle's do, for comparison: fills each place in the policy with the less loaded of
 * two random peers, and sends a hedge when a reply is later than 95 in 100 have been, within a budget of 5 in 100. A
 * peer's load is a moving average of its delay that jumps up to every peak, times its pending calls plus one.
 */
export const peakEwma: Strategy = (context) =>
  pipe(trackPending(context), peakLoad(context), twoChoices(context.random), choose(1), hedgeLateReplies(context));

function peakLoad({ replies$, scheduler }: StrategyContext): MonoTypeOperatorFunction<Selection> {
  return withFeedback((listen) => {
    const memory = new PeerMemory(() => ({ averageMs: 0, at: scheduler.now() }));

    function observe(record: { averageMs: number; at: number }, delayMs: number): number {
      const kept = Math.exp((record.at - scheduler.now()) / DECAY_MS);
      record.at = scheduler.now();
      return (record.averageMs = Math.max(delayMs, kept * record.averageMs + (1 - kept) * delayMs));
    }

    listen(replies$, (answer) => {
      const record = memory.of(answer.peer);
      if (isCancelled(answer)) {
        observe(record, Math.max(answer.delayMs, record.averageMs));
      } else if (answer.type === 'replied' || answer.error.kind !== 'rejected') {
        observe(record, answer.type === 'replied' ? answer.delayMs : PENALTY_MS);
      }
    });
    // Observing a zero lets an unused peer's average decay, which is how it comes to be tried again.
    const weigh = ({ peer, pending, previous }: Candidate): Candidate => {
      const averageMs = observe(memory.of(peer), 0) || Math.sign(pending) * PENALTY_MS;
      return { peer, pending, previous, delayMs: averageMs * (pending + 1) };
    };
    return mapFirstRound((selection) => ({ ...selection, candidates: selection.candidates.map(weigh) }));
  });
}

/** Orders the candidates by drawing two at a time and taking the lighter. The losers meet again. */
function twoChoices(random: Random): MonoTypeOperatorFunction<Selection> {
  return mapFirstRound((selection) => {
    const candidates: Candidate[] = [];
    for (let pool = shuffled(selection.candidates, random); pool.length > 0;) {
      const losers: Candidate[] = [];
      for (let at = 0; at < pool.length; at += 2) {
        const pair = pool.slice(at, at + 2).sort((a, b) => (a.delayMs ?? 0) - (b.delayMs ?? 0));
        candidates.push(...pair.slice(0, 1));
        losers.push(...pair.slice(1));
      }
      pool = losers;
    }
    return { ...selection, candidates };
  });
}

function hedgeLateReplies(context: StrategyContext): MonoTypeOperatorFunction<Selection> {
  return withFeedback((listen) => {
    const delaysMs: number[] = [];
    let seen = 0;
    let percentileMs = FIRST_HEDGE_MS;

    listen(context.replies$, (answer) => {
      // Calls that lost to their hedges count too. Otherwise only quick calls would, and the percentile would keep
      // falling.
      if (answer.type === 'replied' || (answer.cancelled && answer.delayMs >= percentileMs)) {
        delaysMs[seen++ % DELAYS_KEPT] = answer.delayMs;
        if (seen % DELAYS_PER_UPDATE === 0) {
          percentileMs = Float64Array.from(delaysMs).sort()[Math.floor(HEDGE_PERCENTILE * delaysMs.length)] as number;
        }
      }
    });
    return hedge(context, { overdueAfterMs: () => percentileMs, budget: 1 - HEDGE_PERCENTILE });
  });
}
