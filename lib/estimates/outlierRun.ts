import { DelayStatistics } from './delayStatistics';

/** The share of one long delay for which the queue behind it is expected to last. */
const BACKLOG_SHARE = 0.5;

/**
 * A run of outliers from one peer. One may be a single long transaction, so the run soon lapses and the peer is
 * given another chance. Each chance that it fails makes the next wait four times as long.
 */
export class OutlierRun {
  readonly delays = new DelayStatistics();
  #strikes = 0;
  #latestAt = -Infinity;

  add(delayMs: number, now: number): void {
    // Calls that waited in the same queue are one strike.
    if (now - delayMs >= this.#latestAt) {
      this.#strikes++;
    }
    this.#latestAt = now;
    this.delays.add(delayMs);
  }

  holdsAt(now: number): boolean {
    return now - this.#latestAt < BACKLOG_SHARE * this.delays.meanMs * 4 ** (this.#strikes - 1);
  }
}
