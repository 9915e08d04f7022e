import { LONG_MEMORY, RunningMean, SHORT_MEMORY } from './runningMean';
import { type CallPair, closenessAfter } from './utilization';

/** The ranks of exponential delays are uniform, with this mean and variance. */
const UNIFORM = { mean: 1 / 2, variance: 1 / 12 };

/** How the delays of all peers together lie, each taken as its rank among those of its own peer. */
export class DelayShape {
  readonly #mean = new RunningMean(LONG_MEMORY, UNIFORM.mean, SHORT_MEMORY);
  readonly #variance = new RunningMean(LONG_MEMORY, UNIFORM.variance, SHORT_MEMORY);
  readonly #overlapping = new RunningMean(LONG_MEMORY);

  /**
   * 1 for exponential delays. It is less where most calls take the least time, as they do at peers that are often
   * idle, and more where none does, as behind a standing queue.
   */
  get fullness(): number {
    return (this.#mean.value / UNIFORM.mean) ** 2;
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

  /** @param gapMs - From when the first call left the peer until the second reached it. */
  pair(firstSurprise: number, secondSurprise: number, gapMs: number, tailMs: number): CallPair {
    this.#overlapping.add(Number(gapMs <= 0));
    // A call behind the client's own waits even at an idle peer, so such pairs count only as far as they are common.
    const trust = gapMs > 0 ? 1 : Math.sqrt(this.#overlapping.value);
    const likeness = (firstSurprise * secondSurprise) / this.#variance.value || 0;
    return { likeness: trust * likeness, closeness: trust * closenessAfter(gapMs, tailMs) };
  }
}
