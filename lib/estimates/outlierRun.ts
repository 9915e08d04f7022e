import { DelayStatistics } from './delayStatistics';

/** The share of a long wait that is expected to follow it: on average, a call meets a hold-up half-way through. */
export const BACKLOG_SHARE = 0.5;
/**
 * Each time that a peer is tried again and is still slow, it is left alone this many times longer, so lasting trouble
 * costs few requests.
 */
const BACKOFF = 4;

/** A run of outliers from one peer. One may be a single long transaction, so the peer is soon given another chance. */
export class OutlierRun {
  readonly delays = new DelayStatistics();
  #strikes = 0;
  #latestAt = -Infinity;

  add(delayMs: number, now: number, ahead: number): void {
    // Calls that waited in the same queue are one strike.
    if (now - delayMs >= this.#latestAt) {
      this.#strikes++;
    }
    this.#latestAt = now;
    this.delays.add(delayMs, ahead);
  }

  holdsAt(now: number): boolean {
    return now - this.#latestAt < BACKLOG_SHARE * this.delays.meanMs * BACKOFF ** (this.#strikes - 1);
  }
}
