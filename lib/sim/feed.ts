import { Observable, type Observer, Subscription } from 'rxjs';

type Listener<T> = Pick<Observer<T>, 'next'>;

/**
 * A `Subject` that never ends, for what each simulated client's strategy learns from. Every call and reply passes
 * through one, so it calls its listeners without a `Subscriber` in between, which saves a fifth of a run's time.
 */
export class Feed<T> extends Observable<T> {
  /** Replaced and never changed, so that a listener may join or leave while a value goes round. */
  #listeners: readonly Listener<T>[] = [];

  get observed(): boolean {
    return this.#listeners.length > 0;
  }

  override subscribe(observer?: Partial<Observer<T>> | ((value: T) => void) | null): Subscription {
    const listener = (typeof observer === 'function' ? { next: observer } : observer) as Listener<T> | undefined;
    const subscription = new Subscription(
      () => (this.#listeners = this.#listeners.filter((each) => each !== listener)),
    );
    this.#listeners = this.#listeners.concat(typeof listener?.next === 'function' ? listener : []);
    // An operator's subscriber expects to own its subscription.
    if (observer instanceof Subscription) {
      observer.add(subscription);
    }
    return subscription;
  }

  next(value: T): void {
    for (const listener of this.#listeners) {
      listener.next(value);
    }
  }
}
