import { EndorsementError } from './endorsementError';

/** Counts the requests in flight, and turns away those beyond a limit. */
export class Admission {
  #inFlight = 0;

  constructor(private readonly limit: number) {}

  get inFlight(): number {
    return this.#inFlight;
  }

  /** Returns the error for a request that finds no room. Any other must `leave` when it ends. */
  enter(): EndorsementError<never> | undefined {
    if (this.#inFlight >= this.limit) {
      return new EndorsementError('busy', `Too many requests in flight: the limit is ${this.limit}`);
    }
    this.#inFlight++;
    return undefined;
  }

  leave(): void {
    this.#inFlight--;
  }
}
