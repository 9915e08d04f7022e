import { FEWEST_DELAYS } from './delayStatistics';
import { RunningMean, SHORT_MEMORY } from './runningMean';
import { type CallPair, Utilization } from './utilization';

/** Spares may keep peers this busy. Beyond it, the queues that they cause cost more time than they win. */
const TARGET_UTILIZATION = 0.6;
/** Until its replies show otherwise, a client takes itself for one of this many alike: a large deployment. */
const CROWD = 200;

/** How busy a client's peers are as a whole, and so how many calls it can make for each request. */
export class Headroom {
  readonly #utilization = new Utilization();
  readonly #outliers = new RunningMean(SHORT_MEMORY);
  // Totals over the time that the utilization rests on.
  #requests = 0;
  #calls = 0;
  #tailsMs = 0;
  #elapsedMs = 0;
  #latestAt: number | undefined;

  noteRequest(now: number): void {
    this.#requests++;
    this.#elapsedMs += now - (this.#latestAt ?? now);
    this.#latestAt = now;
  }

  noteReply(tailMs: number, isOutlier: boolean, pair: CallPair | undefined): void {
    const kept = pair ? this.#utilization.add(pair) : 1;
    this.#requests *= kept;
    this.#elapsedMs *= kept;
    this.#calls = kept * this.#calls + 1;
    this.#tailsMs = kept * this.#tailsMs + tailMs;
    this.#outliers.add(Number(isOutlier));
  }

  /**
   * A client that calls seldom learns slowly, and many such clients can swamp the peers before any is sure of it. So
   * the first guess is what a crowd would cause, by Little's law. A high guess counts for little: if it is right, the
   * next few replies will say so.
   */
  utilizationOf(peers: number): number {
    const crowdMs = CROWD * this.#tailsMs;
    const guess = crowdMs > 0 ? crowdMs / (crowdMs + peers * this.#elapsedMs) : 1;
    return this.#utilization.given(guess, FEWEST_DELAYS + CROWD * (1 - guess));
  }

  /** None while most replies are outliers, which is how a sudden overload shows first. */
  affordableAt(utilization: number): number {
    const isSwamped = this.#outliers.value > 1 / 2;
    // Squared, because the mean of the calls made so far lags behind every change.
    return isSwamped || this.#calls === 0
      ? 0
      : (this.#calls / this.#requests) * (TARGET_UTILIZATION / utilization) ** 2;
  }
}
