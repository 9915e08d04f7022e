/** The cores of one peer, which take work first come, first served. */
export class Cores {
  readonly #freeAt: number[];

  constructor(freeAt: readonly number[]) {
    this.#freeAt = freeAt.slice();
  }

  /** Gives `workMs` of work that arrives `at` to the core that is free first, and returns when it ends. */
  book(at: number, workMs: number): number {
    const freeAt = this.#freeAt;
    let first = 0;
    for (let core = 1; core < freeAt.length; core++) {
      if ((freeAt[core] as number) < (freeAt[first] as number)) {
        first = core;
      }
    }
    return (freeAt[first] = Math.max(at, freeAt[first] as number) + workMs);
  }

  /** How long work that arrives `at` would wait. */
  waitMs(at: number): number {
    return Math.max(0, Math.min(...this.#freeAt) - at);
  }

  /** Drops all booked work. */
  clear(): void {
    this.#freeAt.fill(-Infinity);
  }

  copy(): Cores {
    return new Cores(this.#freeAt);
  }
}
