import { OUTLIER_TAILS } from './delayEstimate';
import type { DelayStatistics } from './delayStatistics';
import { LONG_MEMORY, RunningMean, SHORT_MEMORY } from './runningMean';

/** A spread below this share of the delay is a short queue at most. With constant times, spares would double the calls. */
const STEADY_SHARE = 0.3;
/** Exponential delays have a mean rank of a half. Below this most are at the floor, however far away the peer is. */
const STEADY_RANK = 0.35;

/** How delays vary. It is learnt over all peers together, since each has too few long delays to tell. */
export class Variation {
  /** Without it, rare long computations go unseen and get no spares: the mean is up to twice OPEN's. */
  readonly #stalls = new RunningMean(LONG_MEMORY, 0, LONG_MEMORY);
  /** Without it, bimodal times with a coefficient of variation of 5 take twice OPEN's mean. */
  readonly #heaviness = new RunningMean(LONG_MEMORY, 1, SHORT_MEMORY);
  readonly #rank = new RunningMean(LONG_MEMORY, 0.5, SHORT_MEMORY);

  /** How much rarer and longer the long delays are than exponential ones, from 1 up. */
  get heaviness(): number {
    return Math.max(1, this.#heaviness.value);
  }

  /** What outliers add on average to these delays, which leave them out. */
  stallMsOf({ meanMs }: DelayStatistics): number {
    return this.#stalls.value * meanMs;
  }

  /** Whether a peer's delays vary too little for a spare to win anything. */
  isSteady(usual: DelayStatistics, tailMs: number): boolean {
    const stallMs = this.stallMsOf(usual);
    return (
      this.#rank.value < STEADY_RANK && tailMs + this.heaviness * stallMs < STEADY_SHARE * (usual.meanMs + stallMs)
    );
  }

  /** @param usual - The peer's delays before this one. */
  add(delayMs: number, usual: DelayStatistics, isOutlier: boolean): void {
    const { count, meanMs, floorMs, tailMs } = usual;
    const spreadMs = tailMs + this.stallMsOf(usual);
    if (count > 1 && !isOutlier) {
      this.#rank.add(usual.rankOf(delayMs));
    }
    if (count > SHORT_MEMORY && spreadMs > 0) {
      // The mean square of an exponential is twice the square of its mean.
      this.#heaviness.add(Math.min((delayMs - floorMs) / spreadMs, 1 + OUTLIER_TAILS) ** 2 / 2);
    }
    this.#stalls.add(isOutlier ? Math.min(delayMs / meanMs - 1, OUTLIER_TAILS) : 0);
  }
}
