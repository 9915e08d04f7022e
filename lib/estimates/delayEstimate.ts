import { CHANGE_FACTOR, DelayStatistics, FEWEST_DELAYS } from './delayStatistics';
import { OutlierRun } from './outlierRun';

/** An exponential delay exceeds its mean by this many tails about once in 20,000 calls. */
export const OUTLIER_TAILS = 9;

/**
 * What one peer's delays have been. Outliers are kept apart, as a run that the first ordinary reply ends. So one reply
 * is enough to leave a peer, and one is enough to return to it.
 */
export class DelayEstimate {
  usual = new DelayStatistics();
  #outliers: OutlierRun | undefined;
  #lastId = 0;

  get inOutlierRun(): boolean {
    return this.#outliers !== undefined;
  }

  at(now: number): DelayStatistics {
    return this.#outliers?.holdsAt(now) ? this.#outliers.delays : this.usual;
  }

  isOutlier(delayMs: number): boolean {
    const { count, meanMs, floorMs, tailMs } = this.usual;
    return count >= FEWEST_DELAYS && delayMs > meanMs + floorMs + OUTLIER_TAILS * tailMs;
  }

  /** @param id - The request that the delay was measured for. */
  measure(delayMs: number, id: number, now: number, ahead: number): void {
    this.usual.age(Math.max(0, id - this.#lastId - 1));
    this.#lastId = Math.max(this.#lastId, id);

    if (this.isOutlier(delayMs)) {
      (this.#outliers ??= new OutlierRun()).add(delayMs, now, ahead);
      return;
    }
    this.#outliers = undefined;
    if (CHANGE_FACTOR * delayMs < this.usual.floorMs - this.usual.tailMs) {
      this.usual = new DelayStatistics();
    }
    this.usual.add(delayMs, ahead);
  }
}
