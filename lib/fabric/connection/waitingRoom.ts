import { Observable, retry, type SchedulerLike, type Subscriber, type Subscription, tap, throwError } from 'rxjs';
import { isConcurrencyLimit } from '../wire/statusError';

/** How often one call tries for a place that another client may have left. */
const KNOCK_MS = 100;

/** Holds the calls that a peer has refused at its concurrency limit. Each refusal is a line in its log, so few try at once. */
export class WaitingRoom {
  readonly #waiting = new Set<Subscriber<void>>();
  #knock: Subscription | undefined;

  constructor(private readonly scheduler: SchedulerLike) {}

  get isEmpty(): boolean {
    return this.#waiting.size === 0;
  }

  admit<T>(call$: Observable<T>): Observable<T> {
    return call$.pipe(
      retry({ delay: (error: unknown) => (isConcurrencyLimit(error) ? this.#turn() : throwError(() => error)) }),
      // One takes the place that this call leaves, and one finds out whether there are more.
      tap(() => this.#call(2)),
    );
  }

  #turn(): Observable<void> {
    return new Observable((subscriber) => {
      this.#waiting.add(subscriber);
      this.#knock ??= this.#knockLater();
      return () => {
        this.#waiting.delete(subscriber);
        if (this.#waiting.size === 0) {
          this.#knock?.unsubscribe();
          this.#knock = undefined;
        }
      };
    });
  }

  #knockLater(): Subscription {
    return this.scheduler.schedule(() => {
      this.#knock = this.#knockLater();
      this.#call(1);
    }, KNOCK_MS);
  }

  #call(count: number): void {
    const [first, second] = this.#waiting;
    [first, second].slice(0, count).forEach((subscriber) => subscriber?.next());
  }
}
