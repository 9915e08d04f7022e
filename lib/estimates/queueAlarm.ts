import { LONG_MEMORY, RunningMean } from './runningMean';

/** A first reply is late at this many times the best mean delay. At 2, 200 unseen clients overload distant peers. */
const LATE_FACTOR = 1.5;
/** By chance, about one request in a hundred ends a run of so many late ones. */
const LATE_RUN = 3;
/** After so many, the peers are taken to have become slower for good. */
const LASTING_RUN = 64;
/** A mean of fewer replies can be low by luck, and would make ordinary ones seem late ever after. */
const SETTLED_REPLIES = 32;

/** Tells that calls are queueing, whoever sends them: even the first replies to several requests in a row are late. */
export class QueueAlarm {
  #meanMs = new RunningMean(LONG_MEMORY);
  #bestMeanMs = Infinity;
  #lateInARow = 0;

  get isOn(): boolean {
    return this.#lateInARow >= LATE_RUN;
  }

  /** @param isFirst - Whether no other peer has answered this request yet. */
  add(delayMs: number, isFirst: boolean): void {
    if (isFirst) {
      this.#lateInARow = delayMs > LATE_FACTOR * this.#bestMeanMs ? this.#lateInARow + 1 : 0;
    }
    if (this.#lateInARow > LASTING_RUN) {
      this.#meanMs = new RunningMean(LONG_MEMORY);
    }
    this.#meanMs.add(delayMs);
    const { value, weight } = this.#meanMs;
    this.#bestMeanMs = weight <= SETTLED_REPLIES ? value : Math.min(this.#bestMeanMs, value);
  }
}
