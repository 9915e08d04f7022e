import type { MonoTypeOperatorFunction } from 'rxjs';
import type { Peer } from '../core/peer';
import type { PeerCount } from './choose';
import type { NotInferred } from '../core/plainPeer';
import type { Selection } from '../core/selection';
import type { StrategyContext } from '../core/strategy';
import { SHORT_MEMORY } from '../estimates/runningMean';
import { mapFirstRound } from './internal/mapFirstRound';
import { withFeedback } from './withFeedback';

/** Held back, so that a hedge not yet paid for does not lift a long run's average above the budget. */
const RESERVE_SHARE = 0.001;
/** What an overloaded peer's refusal costs, so that spares are the first load to be shed. */
const OVERLOAD_FINE_IN_CALLS = 4;

/**
 * Sets each selection's `allowance`, so that the calls made average at most `perRequest`, or the peers already chosen
 * if those are more. It never refuses hedges and top-ups: later requests pay for them with fewer spares.
 * Nothing is saved up, so a quiet time never ends in a burst.
 *
 * @example
 * const thrifty: Strategy = (context) =>
 *   pipe(shuffle(context.random), budget(context, 2.5), choose(({ allowance = 1 }) => allowance));
 *
 * @throws RangeError if `perRequest` is a number below 1.
 * @see {@link addSpares}, {@link explore}, which keep to the allowance.
 */
export function budget<T, P extends Peer = Peer>(
  { asked$, replies$ }: Pick<StrategyContext, 'asked$' | 'replies$'>,
  perRequest: number | PeerCount<T, NotInferred<P>>,
): MonoTypeOperatorFunction<Selection<T, P>> {
  if (typeof perRequest === 'number') {
    checkBudget(perRequest);
  }
  return withFeedback((listen) => {
    // Just short of a whole call: enough to carry fractions over. It starts half full, which rounds to the nearest.
    const maxSavings = 1 - RESERVE_SHARE ** 2;
    let balance = 1 / 2;

    listen(asked$, ({ chosen }) => {
      balance -= chosen.length;
    });
    listen(replies$, (answer) => {
      if (answer.type === 'failed' && answer.error.kind === 'overloaded') {
        balance -= OVERLOAD_FINE_IN_CALLS;
      }
    });
    return mapFirstRound((selection, index) => {
      const needed = selection.chosen.length;
      const wanted = typeof perRequest === 'number' ? perRequest : perRequest(selection, index);
      const income = Math.max(needed, Math.min(wanted, selection.candidates.length + 1) * (1 - RESERVE_SHARE));
      // The overspending that is remembered is capped, so that spares return soon after an outage.
      balance = Math.max(-SHORT_MEMORY * income, Math.min(balance, maxSavings)) + income;
      return { ...selection, allowance: Math.max(needed, Math.floor(balance)) };
    }, 'budget');
  });
}

export function checkBudget(perRequest: number): void {
  if (!(perRequest >= 1)) {
    throw new RangeError(`The budget must be at least 1 request per transaction, not ${perRequest}`);
  }
}
