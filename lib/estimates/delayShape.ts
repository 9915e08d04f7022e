import { OUTLIER_TAILS } from './delayEstimate';
import { LONG_MEMORY, RunningMean, SHORT_MEMORY } from './runningMean';
import type { CallPair } from './utilization';

/** The ranks of exponential delays are uniform, with this mean and variance. */
const UNIFORM = { mean: 1 / 2, variance: 1 / 12 };

export function meanRank(): RunningMean {
  return new RunningMean(LONG_MEMORY, UNIFORM.mean, SHORT_MEMORY);
}

/**
 * 1 for exponential delays. It is less where most calls take the least time, as they do at peers that are often idle,
 * and more where none does, as behind a standing queue.
 */
export function fullnessOf({ value }: RunningMean): number {
  return (value / UNIFORM.mean) ** 2;
}

/** How the delays of all peers together lie, each measured against those of its own peer. */
export class DelayShape {
  readonly #mean = meanRank();
  readonly #variance = new RunningMean(LONG_MEMORY, UNIFORM.variance, SHORT_MEMORY);
  readonly #overlapping = new RunningMean(LONG_MEMORY);
  readonly #heaviness = new RunningMean(LONG_MEMORY, 1, SHORT_MEMORY);

  get fullness(): number {
    return fullnessOf(this.#mean);
  }

  /** 1 for exponential delays. At 5, it is as if one call in five had a tail, and that five times as long. */
  get heaviness(): number {
    return Math.max(1, this.#heaviness.value);
  }

  /** Whether calls mostly take their least time. */
  get isMostlyFloor(): boolean {
    return this.fullness < 1 / 2;
  }

  /** Returns how far the rank is from the mean. */
  add(rank: number): number {
    const surprise = rank - this.#mean.value;
    this.#mean.add(rank);
    this.#variance.add(surprise ** 2);
    return surprise;
  }

  /** Takes a delay in tails above its peer's floor. The square of an exponential one is 2 on average. */
  weigh(tails: number): void {
    this.#heaviness.add(Math.min(tails, 1 + OUTLIER_TAILS) ** 2 / 2);
  }

  pair(firstSurprise: number, secondSurprise: number, overlaps: boolean, closeness: number): CallPair {
    this.#overlapping.add(Number(overlaps));
    // A call behind the client's own waits even at an idle peer, so such pairs count only as far as they are common.
    const trust = overlaps ? Math.sqrt(this.#overlapping.value) : 1;
    const likeness = (firstSurprise * secondSurprise) / this.#variance.value || 0;
    return { likeness: trust * likeness, closeness: trust * closeness };
  }
}
