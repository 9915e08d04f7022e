const SMALLEST_BATCH = 8;
/** A backlog is answered within a few turns, however long the application makes each turn. */
const BACKLOG_SHARE = 1 / 4;

/**
 * Lets callers have their answers a few at a time, between turns of the event loop. A caller that is answered at once
 * signs its next proposal between two replies, which drives our code out of the processor's cache: under load that
 * costs a fifth of the calls. If all were answered together, the peers would stand idle while they sign.
 */
export class AnswerBatches {
  readonly #waiting: (() => void)[] = [];

  /** Resolves when it is the turn of one more answer. */
  readonly turn = (): Promise<void> =>
    new Promise((resolve) => {
      if (this.#waiting.push(resolve) === 1) {
        setImmediate(this.#release);
      }
    });

  readonly #release = (): void => {
    const waiting = this.#waiting;
    waiting.splice(0, Math.max(SMALLEST_BATCH, waiting.length * BACKLOG_SHARE)).forEach((resolve) => resolve());
    if (waiting.length > 0) {
      setImmediate(this.#release);
    }
  };
}
