import { OutlierRun } from './outlierRun';
import { DelayStatistics } from './delayStatistics';
import { DelayAutocorrelation } from './delayAutocorrelation';

/** An exponential delay exceeds its mean by this many tails about once in 20,000 calls. */
const OUTLIER_TAILS = 9;
const MIN_DELAYS_TO_JUDGE = 3;
/** When the last few delays are this many times above or below the mean, the peer has changed. */
const SHIFT_FACTOR = 8;
const RECENT_WEIGHT = 0.3;
/** Figures lose 1/e of their weight over this many requests that go to other peers. */
const STALE_AFTER_REQUESTS = 300;
const STREAKS_STALE_AFTER_REQUESTS = 1000;

/**
 * What one peer's delays have been. Outliers are kept apart, as a run that the first ordinary reply ends. So one
 * reply is enough to leave a peer, and one is enough to return to it.
 */
export class DelayEstimate {
  usual = new DelayStatistics();
  readonly autocorrelation = new DelayAutocorrelation();
  #outliers: OutlierRun | undefined;
  #recentMs = 0;
  #lastId = 0;

  get inOutlierRun(): boolean {
    return this.#outliers !== undefined;
  }

  at(now: number): DelayStatistics {
    return this.#outliers?.holdsAt(now) ? this.#outliers.delays : this.usual;
  }

  /** How far a delay is from the usual mean, in tails. `undefined` while there is too little to compare it with. */
  surpriseAt(delayMs: number): number | undefined {
    const { count, meanMs, tailMs } = this.usual;
    return count > 1 && tailMs > 0 ? (delayMs - meanMs) / tailMs : undefined;
  }

  /** @param id - The request that the delay was measured for. */
  measure(delayMs: number, id: number, now: number): void {
    const { count, meanMs, floorMs, tailMs } = this.usual;
    if (id > this.#lastId + 1) {
      const skipped = id - this.#lastId - 1;
      this.usual.fade(Math.exp(-skipped / STALE_AFTER_REQUESTS));
      this.autocorrelation.fade(Math.exp(-skipped / STREAKS_STALE_AFTER_REQUESTS));
    }
    this.#lastId = Math.max(this.#lastId, id);

    if (count >= MIN_DELAYS_TO_JUDGE && delayMs > meanMs + floorMs + OUTLIER_TAILS * tailMs) {
      (this.#outliers ??= new OutlierRun()).add(delayMs, now);
      return;
    }
    this.#outliers = undefined;
    this.autocorrelation.add(this.surpriseAt(delayMs) ?? 0);
    this.#recentMs += RECENT_WEIGHT * (delayMs - this.#recentMs);
    const shifted = this.#recentMs > SHIFT_FACTOR * meanMs || this.#recentMs < meanMs / SHIFT_FACTOR;
    if (count === 0 || shifted || delayMs < (floorMs - tailMs) / 2) {
      this.usual = new DelayStatistics();
      this.#recentMs = delayMs;
    }
    this.usual.add(delayMs);
  }
}
