import { Observable, type Observer, type Subscriber, type Unsubscribable } from 'rxjs';

/**
 * A cold Observable that `replicate` can start without a `Subscriber`, which it does not need: it guards against a
 * second result itself. For a simulated call, the subscription would cost more than the rest of the call.
 */
export abstract class DirectCall<T> extends Observable<T> {
  abstract start(observer: Observer<T>): Unsubscribable;

  constructor() {
    super(startFor as (subscriber: Subscriber<T>) => Unsubscribable);
  }
}

/** RxJS calls it on the Observable itself, so no call needs a closure. */
function startFor<T>(this: DirectCall<T>, subscriber: Subscriber<T>): Unsubscribable {
  return this.start(subscriber);
}
