/** How many delays the figures rest on: enough to know a mean within about a twentieth. */
const MEMORY = 250;
/** When the mean of this many delays is twice or half the long mean, the older ones stop counting. */
const TREND_MEMORY = 24;
const TREND_FACTOR = 2;
/** The floor is the least delay of the last one or two runs of this many. */
const EPOCH = 100;

/** A run of delays, summed up as a fixed floor and the mean of an exponential tail above it. */
export class DelayStatistics {
  count = 0;
  meanMs = 0;
  tailMs = 0;
  #weight = 0;
  #trendMs = 0;
  #leastMs = Infinity;
  #leastOfEpochMs = Infinity;

  get floorMs(): number {
    return this.meanMs - this.tailMs;
  }

  add(delayMs: number): void {
    this.#trendMs += (delayMs - this.#trendMs) / Math.min(TREND_MEMORY, this.count + 1);
    const drifted = this.#trendMs > TREND_FACTOR * this.meanMs || this.#trendMs < this.meanMs / TREND_FACTOR;
    this.#weight = Math.min(drifted ? TREND_MEMORY / 2 : MEMORY, this.#weight + 1);
    this.meanMs += (delayMs - this.meanMs) / this.#weight;
    this.#leastMs = Math.min(this.#leastMs, delayMs);
    this.#leastOfEpochMs = Math.min(this.#leastOfEpochMs, delayMs);
    if (++this.count % EPOCH === 0) {
      this.#leastMs = this.#leastOfEpochMs;
      this.#leastOfEpochMs = Infinity;
    }
    // The least of a few delays overstates the floor.
    const doubtMs = this.meanMs / this.count ** 2;
    this.tailMs = Math.min(this.meanMs, Math.max(0, this.meanMs - this.#leastMs) + doubtMs);
  }

  /** Keeps only `share` of the weight of the past, so that the next delays count for more. */
  fade(share: number): void {
    this.#weight = Math.max(Math.min(this.#weight, 3), this.#weight * share);
  }
}
