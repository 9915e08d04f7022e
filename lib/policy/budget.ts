/** The work that a search may still do, counted in rules and endorsers visited. */
export class Budget {
  readonly #steps: number;
  #spent = 0;

  constructor(steps: number) {
    this.#steps = steps;
  }

  get exhausted(): boolean {
    return this.#spent > this.#steps;
  }

  spend(steps: number): void {
    this.#spent += steps;
  }

  renew(): void {
    this.#spent = 0;
  }
}
