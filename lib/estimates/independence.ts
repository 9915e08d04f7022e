import { FEWEST_DELAYS } from './delayStatistics';
import { LONG_MEMORY, RunningMean } from './runningMean';

/**
 * Replies to one request that differ by less than this share of what unrelated ones do count as alike, and by twice
 * as much as independent. Spares themselves make queues differ a little, and that little must not keep them going.
 */
const ALIKE_RATIO = 0.35;

/**
 * How far peers' delays vary independently, from 1 down to 0 when a transaction that is slow on one peer is as slow on
 * all. Only the independent part can be won back by asking more peers. Two replies to one request are compared with
 * two replies to different requests, so the shape of the distribution plays no part.
 */
export class Independence {
  // It starts as if a few independent pairs had been seen, whose ranks differ by a third on average.
  readonly #within = new RunningMean(LONG_MEMORY, 1 / 3, FEWEST_DELAYS);
  readonly #between = new RunningMean(LONG_MEMORY, 1 / 3, FEWEST_DELAYS);
  #earlier = 0;

  get share(): number {
    return Math.max(0, Math.min(1, this.#within.value / this.#between.value / ALIKE_RATIO - 1));
  }

  /** Takes the ranks of two replies to one request, in an order fixed before they came. */
  compare(first: number, second: number): void {
    if (first !== second || first !== this.#earlier) {
      this.#within.add(Math.abs(first - second));
      this.#between.add(Math.abs(first - this.#earlier));
    }
    this.#earlier = second;
  }
}
