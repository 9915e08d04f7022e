import type { MonoTypeOperatorFunction } from 'rxjs';
import type { Peer } from '../core/peer';
import type { Selection } from '../core/selection';
import type { StrategyContext } from '../core/strategy';
import { NetworkEstimate } from '../estimates/networkEstimate';
import { mapFirstRound } from './internal/mapFirstRound';
import { withFeedback } from './withFeedback';

/**
 * Gives each candidate its expected delay (`delayMs`), the part of that which varies (`spreadMs`) and its delay when
 * nothing is amiss (`usualMs`). They come from its last few hundred replies, and rise with this client's `pending`
 * calls to it and with its silence, so a peer that hangs falls behind before any call times out.
 * It also notes how busy each peer is (`congestion`), how many calls they have room for together (`affordable`), how
 * independently their delays vary (`independence`), and how rare and long the long ones are (`heaviness`).
 * The load of other clients comes from the context's `channelRate` and `clients`, where it has them.
 *
 * @example
 * const fastest: Strategy = (context) => pipe(forecast(context), rank(byDelay, context.random), choose(1));
 *
 * @see {@link addSpares}, {@link delayHistory}
 */
export function forecast<T, P extends Peer = Peer>(
  context: Pick<StrategyContext, 'asked$' | 'replies$' | 'scheduler'>,
): MonoTypeOperatorFunction<Selection<T, P>> {
  const { asked$, replies$, scheduler, channelRate, clients }: typeof context & Partial<StrategyContext> = context;
  return withFeedback((listen) => {
    const estimate = new NetworkEstimate(clients);
    listen(asked$, (selection) => estimate.noteCalls(selection, scheduler.now()));
    listen(replies$, (answer) => estimate.noteAnswer(answer, scheduler.now()));
    return mapFirstRound((selection) => estimate.forecast(selection, scheduler.now(), channelRate?.()), 'forecast');
  });
}
