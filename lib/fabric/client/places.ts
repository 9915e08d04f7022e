/** What one call holds of `maxInFlight`. */
export interface Place {
  /** Notes a change in the number of peers that are running the call. */
  running(change: number): void;
  leave(wasAborted: boolean): void;
}

/**
 * Shares out `maxInFlight`. Where users are told apart, each may take a place only while it holds fewer than are free. So one
 * user gets half of them at most, and there is room for the next.
 */
export class Places {
  #free: number;
  readonly #held = new Map<string, number>();

  constructor(private readonly limit: number) {
    this.#free = limit;
  }

  /** `undefined` if there is none for this user. */
  take(userId: string | undefined): Place | undefined {
    if (this.#heldBy(userId) >= this.#free) {
      return undefined;
    }
    this.#hold(userId, 1);
    let [running, isWaiting] = [0, false];
    return {
      running: (change) => {
        running += change;
        if (isWaiting && running === 0) {
          isWaiting = false;
          this.#hold(userId, -1);
        }
      },
      leave: (wasAborted) => {
        // Peers run a cancelled proposal to its end, so a user who keeps giving up could fill them for everyone.
        isWaiting = wasAborted && running > 0 && userId !== undefined;
        if (!isWaiting) {
          this.#hold(userId, -1);
        }
      },
    };
  }

  refusalFor(userId: string | undefined): string {
    const share = userId === undefined ? '' : `, of which this user holds ${this.#heldBy(userId)}`;
    return `too many calls in flight: maxInFlight is ${this.limit}${share}`;
  }

  #heldBy(userId: string | undefined): number {
    return userId === undefined ? 0 : (this.#held.get(userId) ?? 0);
  }

  #hold(userId: string | undefined, change: number): void {
    this.#free -= change;
    if (userId !== undefined && this.#held.set(userId, this.#heldBy(userId) + change).get(userId) === 0) {
      this.#held.delete(userId);
    }
  }
}
