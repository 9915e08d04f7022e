import { Observable, type SchedulerLike } from 'rxjs';
import type { Random } from '../core/strategy';
import type { Arrivals } from './setup';

export const PAPER_SQUARE_WAVE = { periodMs: 1200, duty: 0.5 } as const;

/** Draws from the exponential distribution with mean 1. */
export function unitExponential(random: Random): number {
  return -Math.log(1 - random());
}

/**
 * Emits 0, 1, 2, … at the moments of a Poisson process, for as long as it is subscribed. Moments count from the
 * subscription, so the rate holds on a real clock too, whose timers are coarse and late.
 *
 * @throws RangeError if the rate, period or duty is out of range.
 */
export function poissonArrivals(arrivals: Arrivals, scheduler: SchedulerLike, random: Random): Observable<number> {
  const { perMs, squareWave } = arrivals;
  if (!(perMs > 0 && perMs < Infinity)) {
    throw new RangeError(`The arrival rate must be above 0, not ${perMs}`);
  }
  if (squareWave && !(squareWave.periodMs > 0 && squareWave.duty > 0 && squareWave.duty <= 1)) {
    throw new RangeError('A square wave needs a period above 0, and a duty above 0 and at most 1');
  }

  return new Observable((subscriber) => {
    const origin = scheduler.now();
    let activeMs = 0;
    let index = 0;

    function nextMoment(): number {
      activeMs += unitExponential(random) / perMs;
      if (!squareWave) {
        return origin + activeMs;
      }
      const burstMs = squareWave.periodMs * squareWave.duty;
      return origin + Math.floor(activeMs / burstMs) * squareWave.periodMs + (activeMs % burstMs);
    }

    return scheduler.schedule(function () {
      const now = scheduler.now();
      let due: number;
      do {
        subscriber.next(index++);
        due = nextMoment();
      } while (due <= now && !subscriber.closed);
      this.schedule(undefined, due - now);
    }, nextMoment() - origin);
  });
}
