/** How many pairs of replies the figure rests on. */
const MEMORY = 100;
/** Independent exponential delays give 0.68. The margin allows for noise, and for queues that fill together. */
const RATIO_WHEN_INDEPENDENT = 0.5;
const MAX_SURPRISE = 3;

/**
 * How far peers' delays vary independently, from 1 down to 0 when a transaction that is slow on one peer is as slow on
 * all. Only the independent part can be won back by asking more peers.
 */
export class Independence {
  // Both start as if a few independent pairs had been seen.
  #apart = 8;
  #astray = 8 / RATIO_WHEN_INDEPENDENT;

  /** Cubed, because spares themselves make queues differ, and that little must not keep them going. */
  get share(): number {
    return Math.min(1, this.#apart / this.#astray / RATIO_WHEN_INDEPENDENT) ** 3;
  }

  /** Takes two replies to one request, each as its distance from the peer's mean, in tails. */
  compare(first: number, second: number): void {
    const a = Math.min(first, MAX_SURPRISE);
    const b = Math.min(second, MAX_SURPRISE);
    const astray = Math.abs(a) + Math.abs(b);
    if (astray > 0 && astray < Infinity) {
      this.#apart += Math.abs(a - b) - this.#apart / MEMORY;
      this.#astray += astray - this.#astray / MEMORY;
    }
  }
}
