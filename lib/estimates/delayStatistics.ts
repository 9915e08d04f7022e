import { RunningMean, SHORT_MEMORY } from './runningMean';

/** Chance seldom doubles or halves a mean of several delays, so a peer for which that happens has changed. */
export const CHANGE_FACTOR = 2;
/** An exponential delay ends within this many tails 98 times in 100, and a steadier one more often. */
export const RARE_TAILS = 4;
/** Fewer delays than this say nothing of how they vary. */
export const FEWEST_DELAYS = 3;
/**
 * A wait counts for no more calls than this, or a busy client would flee from peer to peer in a herd. At 1, 64 callers
 * fill the nearest of distant peers, and take a fifth longer.
 */
const MOST_HELD_UP = 4;
/** The delays that a mean is taken over. With fewer, a busy client swings from one distant peer to the next. */
const DELAY_MEMORY = 500;

/** A run of delays, summed up as a fixed floor and the mean of an exponential tail above it. */
export class DelayStatistics {
  count = 0;
  tailMs = 0;
  readonly #mean = new RunningMean(DELAY_MEMORY);
  /** Averaged over the same calls as the delays, or a burst would seem to have made each waiting call dearer. */
  readonly #ahead = new RunningMean(DELAY_MEMORY);
  readonly #trend = new RunningMean(SHORT_MEMORY);
  #leastMs = Infinity;
  #leastOfEpochMs = Infinity;

  get meanMs(): number {
    return this.#mean.value;
  }

  get floorMs(): number {
    return this.meanMs - this.tailMs;
  }

  /**
   * What the tail is multiplied by for a call sent behind so many of this client's. The delays include the usual queue,
   * so only what is unusual counts. A client that keeps several calls at the peer counts the wait for each of them,
   * as it also holds up its next ones: or it would fill the nearest peers until they were as slow as the farthest.
   */
  crowdingBehind(pending: number): number {
    const usual = this.#ahead.value;
    const atPeer = (usual * this.tailMs) / this.meanMs || 0;
    return ((1 + pending) / (1 + usual)) * Math.max(1, Math.min(atPeer, MOST_HELD_UP));
  }

  /** The share of the delays that this one exceeds, if they are exponential. */
  rankOf(delayMs: number): number {
    return delayMs > this.#leastMs ? 1 - Math.exp((this.#leastMs - delayMs) / this.tailMs) : 0;
  }

  /** @param ahead - How many of this client's calls to the peer were unanswered when this one was sent. */
  add(delayMs: number, ahead = 0): void {
    this.#trend.add(delayMs);
    if (Math.max(this.#trend.value, this.meanMs) > CHANGE_FACTOR * Math.min(this.#trend.value, this.meanMs)) {
      this.#mean.weight = Math.min(this.#mean.weight, SHORT_MEMORY);
    }
    this.#ahead.weight = this.#mean.weight;
    this.#ahead.add(ahead);
    this.#mean.add(delayMs);
    this.#leastMs = Math.min(this.#leastMs, delayMs);
    this.#leastOfEpochMs = Math.min(this.#leastOfEpochMs, delayMs);
    if (++this.count % DELAY_MEMORY === 0) {
      this.#leastMs = this.#leastOfEpochMs;
      this.#leastOfEpochMs = Infinity;
    }
    // The least of a few delays overstates the floor.
    const doubtMs = this.meanMs / this.count ** 2;
    this.tailMs = Math.min(this.meanMs, Math.max(0, this.meanMs - this.#leastMs) + doubtMs);
  }

  /** Lets the past count for less, after this many requests that went to other peers. */
  age(requests: number): void {
    const { weight } = this.#mean;
    this.#mean.weight = Math.max(Math.min(weight, FEWEST_DELAYS), weight * Math.exp(-requests / DELAY_MEMORY));
  }
}
