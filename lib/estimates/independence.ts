/** How many pairs of replies the figure rests on. */
const MEMORY = 100;
/** It starts as if this many independent pairs had been seen. */
const PRIOR_PAIRS = 4;
/** Spares themselves make queues differ a little, and that little must not keep them going. */
const RATIO_WHEN_SHARED = 0.35;
/** Below the true value of 1, to allow for noise and for queues that fill together. */
const RATIO_WHEN_INDEPENDENT = 0.7;
const MAX_SURPRISE = 3;

/**
 * How far peers' delays vary independently, from 1 down to 0 when a transaction that is slow on one peer is as slow on
 * all. Only the independent part can be won back by asking more peers. Two replies to one request are compared with
 * two replies to different requests, so the shape of the distribution plays no part.
 */
export class Independence {
  #within = PRIOR_PAIRS;
  #between = PRIOR_PAIRS;
  #earlier = 0;

  get share(): number {
    const ratio = this.#within / this.#between;
    return Math.max(0, Math.min(1, (ratio - RATIO_WHEN_SHARED) / (RATIO_WHEN_INDEPENDENT - RATIO_WHEN_SHARED)));
  }

  /** Takes two replies to one request, in an order fixed before they came, as distances from their means in tails. */
  compare(first: number, second: number): void {
    const a = capped(first);
    const b = capped(second);
    if (a !== b || a !== this.#earlier) {
      this.#within += Math.abs(a - b) - this.#within / MEMORY;
      this.#between += Math.abs(a - this.#earlier) - this.#between / MEMORY;
    }
    this.#earlier = b;
  }
}

function capped(surprise: number): number {
  return Math.max(-MAX_SURPRISE, Math.min(surprise, MAX_SURPRISE));
}
