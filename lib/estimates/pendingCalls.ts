import { LONG_MEMORY, RunningMean } from './runningMean';

export interface PendingCall {
  readonly id: number;
  readonly sentAt: number;
}

/** This client's unanswered calls to one peer, oldest first. */
export class PendingCalls<C extends PendingCall> {
  readonly #calls: C[] = [];
  readonly #usual = new RunningMean(LONG_MEMORY);

  get size(): number {
    return this.#calls.length;
  }

  get oldest(): C | undefined {
    return this.#calls[0];
  }

  /**
   * The queue that a call would join now, relative to those that earlier calls joined. Measured delays include the
   * usual queue, so a busy client charges a peer only for what is unusual.
   */
  get crowding(): number {
    return (1 + this.#calls.length) / (1 + this.#usual.value);
  }

  add(call: C): void {
    this.#usual.add(this.#calls.length);
    this.#calls.push(call);
  }

  remove(id: number): C | undefined {
    const calls = this.#calls;
    if (calls[0]?.id === id) {
      return calls.shift();
    }
    const position = calls.findIndex((call) => call.id === id);
    return position < 0 ? undefined : calls.splice(position, 1)[0];
  }
}
