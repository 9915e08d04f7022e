export interface PendingCall {
  readonly id: number;
  readonly sentAt: number;
}

/** This client's unanswered calls to one peer, oldest first. */
export class PendingCalls<C extends PendingCall> {
  readonly #calls: C[] = [];

  get size(): number {
    return this.#calls.length;
  }

  get oldest(): C | undefined {
    return this.#calls[0];
  }

  add(call: C): void {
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
