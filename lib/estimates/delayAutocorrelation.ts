/** Long, because the figure is noisy and a network's load changes slowly. */
const STREAK_MEMORY = 1000;
/** It starts as if this many unrelated delays had been seen. */
const STREAK_PRIOR = 60;
const MAX_SURPRISE = 2;

/**
 * The correlation of one peer's successive delays. It tells a crowded peer from one that is merely slow: a queue that
 * held up one call is still there for the next, while computation times have no memory.
 */
export class DelayAutocorrelation {
  #last = 0;
  #together = 0;
  #spread = STREAK_PRIOR;

  get correlation(): number {
    return Math.max(0, this.#together / this.#spread);
  }

  /** Takes a delay as its distance from the peer's mean, in tails. */
  add(surprise: number): void {
    const capped = Math.max(-MAX_SURPRISE, Math.min(surprise, MAX_SURPRISE));
    this.#together += capped * this.#last - this.#together / STREAK_MEMORY;
    this.#spread += capped * capped - this.#spread / STREAK_MEMORY;
    this.#last = capped;
  }

  /** Keeps only `share` of the evidence, so that a peer passed over for its queue is not shunned for good. */
  fade(share: number): void {
    this.#together *= share;
  }
}
