import { LONG_MEMORY, RunningMean } from './runningMean';

/** A reply is late when it has waited this many times the best mean wait. */
const LATE_FACTOR = 2;
/** Chance makes so many late in a row once in a thousand requests. With fewer, false alarms keep spares away for good. */
const LATE_RUN = 4;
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
  add(waitMs: number, isFirst: boolean): void {
    if (isFirst) {
      this.#lateInARow = waitMs > LATE_FACTOR * this.#bestMeanMs ? this.#lateInARow + 1 : 0;
    }
    if (this.#lateInARow > LASTING_RUN) {
      this.#meanMs = new RunningMean(LONG_MEMORY);
    }
    this.#meanMs.add(waitMs);
    const { value, weight } = this.#meanMs;
    this.#bestMeanMs = weight <= SETTLED_REPLIES ? value : Math.min(this.#bestMeanMs, value);
  }
}
