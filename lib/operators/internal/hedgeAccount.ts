/** Enough for the few requests that a stalled peer catches, and few enough that a crowd of clients adds little load. */
const MAX_SAVED_HEDGES = 3;

/**
 * What a client may spend on hedges. An empty account makes hedges wait rather than refuses them: overload then draws
 * only a handful, and yet no request is left to a hung peer until it times out.
 */
export class HedgeAccount {
  #balance: number;
  readonly #most: number;

  /** @param share - The hedges earned by each call of a first selection. */
  constructor(private readonly share: number) {
    this.#balance = this.#most = share === Infinity ? Infinity : MAX_SAVED_HEDGES;
  }

  get isOverdrawn(): boolean {
    return this.#balance < 0;
  }

  /** How many times longer than usual a request must wait for a hedge. */
  get reluctance(): number {
    return 2 ** Math.max(0, -this.#balance);
  }

  earn(calls: number): void {
    this.#credit(calls > 0 ? calls * this.share : 0);
  }

  spend(hedges: number): void {
    this.#balance -= hedges;
  }

  /** For hedges that showed that there was room for them. */
  refund(hedges = 1): void {
    this.#credit(hedges);
  }

  #credit(hedges: number): void {
    this.#balance = Math.min(this.#most, this.#balance + hedges);
  }
}
