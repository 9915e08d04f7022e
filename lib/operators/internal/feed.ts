import { Observable, type Subscriber } from 'rxjs';

/** Hands each value to `handle` until `owner` ends. If `handle` throws, that is an error of `owner`. */
class Listener<T> {
  constructor(
    private readonly feed: Feed<T>,
    readonly handle: (value: T) => void,
    readonly owner: Subscriber<never>,
  ) {}

  unsubscribe(): void {
    this.feed.listeners = this.feed.listeners.filter((listener) => listener !== this);
  }
}

const NOBODY: readonly never[] = [];

/**
 * A `Subject` that never ends, for the streams that a strategy learns from. Every call and reply passes through them,
 * and `listen` costs a fraction of the time and memory of a subscription.
 */
export class Feed<T> extends Observable<T> {
  /** Replaced and never changed, so that a listener may join or leave while a value goes round. */
  listeners: readonly Listener<T>[] = NOBODY;

  constructor() {
    super(forward as (subscriber: Subscriber<T>) => void);
  }

  listen(handle: (value: T) => void, owner: Subscriber<never>): void {
    const listener = new Listener(this, handle, owner);
    this.listeners = this.listeners.concat(listener);
    owner.add(listener);
  }

  next(value: T): void {
    for (const { handle, owner } of this.listeners) {
      try {
        if (!owner.closed) {
          handle(value);
        }
      } catch (cause) {
        owner.error(cause);
      }
    }
  }
}

/** RxJS calls it on the Observable itself, so no feed needs a closure. */
function forward<T>(this: Feed<T>, subscriber: Subscriber<T>): void {
  this.listen((value) => subscriber.next(value), subscriber);
}
