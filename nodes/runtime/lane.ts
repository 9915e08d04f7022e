import { type OperatorFunction, Subject, type Subscription } from 'rxjs';
import type { EndorsementRequest } from '../../lib/index';
import { toNodeError } from './nodeError';

interface Waiter<R> {
  readonly resolve: (result: R) => void;
  readonly reject: (cause: Error) => void;
}

/** One long-lived stream of requests, for callers who each await the result of their own. */
export class Lane<R extends { readonly request: EndorsementRequest }> {
  readonly #requests$ = new Subject<EndorsementRequest>();
  readonly #waiters = new Map<EndorsementRequest, Waiter<R>>();
  readonly #subscription: Subscription;

  /** @param operator - Must emit one result for each request. */
  constructor(operator: OperatorFunction<EndorsementRequest, R>, scope: Subscription) {
    this.#subscription = this.#requests$.pipe(operator).subscribe({
      next: (result) => {
        this.#waiters.get(result.request)?.resolve(result);
        this.#waiters.delete(result.request);
      },
      error: (cause: unknown) => this.#waiters.forEach(({ reject }) => reject(toNodeError(cause, 'unavailable'))),
    });
    scope.add(this.#subscription);
  }

  /** A lane whose stream has ended must be replaced. */
  get closed(): boolean {
    return this.#subscription.closed;
  }

  run(request: EndorsementRequest): Promise<R> {
    return new Promise((resolve, reject) => {
      this.#waiters.set(request, { resolve, reject });
      this.#requests$.next(request);
    });
  }

  /** Ends the stream once the requests in it have their results. */
  retire(): void {
    this.#requests$.complete();
  }
}
