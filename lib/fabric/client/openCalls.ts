import { filter, firstValueFrom, interval, merge, type Observable, tap, timer } from 'rxjs';
import type { Clock } from '../clock';
import type { UnaryCall } from './unaryCall';

const CHECK_MS = 10;
/** The time that an application gets to sign the next step of a transaction: its Submit, or the request for its status. */
const NEXT_STEP_MS = 1000;

/** The unary calls whose callers have yet to be answered. */
export class OpenCalls {
  /** Whether new transactions and queries are refused. */
  isDraining = false;
  readonly #calls = new Set<UnaryCall>();
  #nextStepUntil = -Infinity;

  constructor(private readonly clock: Clock) {}

  get size(): number {
    return this.#calls.size;
  }

  add(call: UnaryCall): void {
    this.#calls.add(call);
  }

  /** @param isStep - Whether it was a step of a transaction, so that others may be waiting for the signer. */
  ended(call: UnaryCall, isStep: boolean): void {
    this.#calls.delete(call);
    this.#nextStepUntil = isStep ? this.clock.now() + NEXT_STEP_MS : this.#nextStepUntil;
  }

  forEach(act: (call: UnaryCall) => void): void {
    this.#calls.forEach(act);
  }

  /** Resolves once no transaction is under way, or the time is up. Proposals that are just being signed still get in. */
  async drain(timeoutMs: number, closing$: Observable<unknown>): Promise<void> {
    const { scheduler } = this.clock;
    const idle$ = interval(CHECK_MS, scheduler).pipe(
      tap(() => (this.isDraining = true)),
      filter(() => this.size === 0 && this.clock.now() >= this.#nextStepUntil),
    );
    await firstValueFrom(merge(idle$, timer(timeoutMs, scheduler), closing$));
  }
}
