/** The work that a search may still do, in the steps that `PolicyCounter.stepsFor` counts. */
export class SearchSteps {
  readonly #steps: number;
  #spent = 0;

  constructor(steps: number) {
    this.#steps = steps;
  }

  get exhausted(): boolean {
    return this.left < 0;
  }

  get left(): number {
    return this.#steps - this.#spent;
  }

  spend(steps: number): void {
    this.#spent += steps;
  }

  /** Gives back so many of the steps spent. */
  refund(steps: number): void {
    this.#spent = Math.max(this.#spent - steps, 0);
  }
}
