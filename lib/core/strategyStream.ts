import { finalize, type OperatorFunction, Subject, type Subscription } from 'rxjs';
import type { EndorsementRequest } from './request';

/**
 * One long-lived subscription to `endorse`, for callers who each await the outcome of their own request. A strategy
 * learns only within a subscription, so one for each request would teach it nothing.
 *
 * @example
 * const stream = new StrategyStream(endorse({ peers, policy, transport }));
 * const outcome = await stream.send({ payload: 'transfer' });
 * stream.unsubscribe();
 */
export class StrategyStream<T, R extends { readonly request: EndorsementRequest<T> }> {
  readonly #requests$ = new Subject<EndorsementRequest<T>>();
  readonly #waiting = new Map<EndorsementRequest<T>, { resolve(result: R): void; reject(cause: unknown): void }>();
  readonly #subscription: Subscription;
  #failure: unknown;
  #retired = false;

  /** @param operator - Must emit one result for each request. */
  constructor(operator: OperatorFunction<EndorsementRequest<T>, R>) {
    const rejectWaiting = (): void => this.#waiting.forEach((waiter) => waiter.reject(this.#stopped()));
    this.#subscription = this.#requests$.pipe(operator, finalize(rejectWaiting)).subscribe({
      next: (result) => {
        this.#waiting.get(result.request)?.resolve(result);
        this.#waiting.delete(result.request);
      },
      error: (cause: unknown) => (this.#failure = cause),
    });
  }

  /** Whether it takes no more requests, as after its strategy has thrown. */
  get closed(): boolean {
    return this.#retired || this.#subscription.closed;
  }

  /** Resolves to the request's outcome, also a failed one. Rejects only if the stream ends first. */
  async send(request: EndorsementRequest<T>): Promise<R> {
    if (this.closed) {
      throw this.#stopped();
    }
    const own = { ...request };
    return new Promise((resolve, reject) => {
      this.#waiting.set(own, { resolve, reject });
      this.#requests$.next(own);
    });
  }

  /** Ends the stream once the requests in it have their outcomes. */
  retire(): void {
    this.#retired = true;
    this.#requests$.complete();
  }

  /** Ends the stream now, and abandons its calls. */
  unsubscribe(): void {
    this.#subscription.unsubscribe();
  }

  #stopped(): unknown {
    return this.#failure ?? new Error('the strategy has stopped');
  }
}
