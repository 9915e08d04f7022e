import { byDelay, choose, explore, forecast, hedge, rank, type Strategy } from 'rx-endorse';
import { pipe } from 'rxjs';

/** Asks only the fastest peers that the policy needs, and others when a reply takes twice as long as expected. */
export const nearestWithBackup: Strategy = (context) =>
  pipe(
    forecast(context),
    rank(byDelay, context.random),
    choose(1),
    explore(context),
    hedge(context, { overdueAfterMs: ({ delayMs = 50 }) => 2 * Math.min(delayMs, 500) }),
  );
