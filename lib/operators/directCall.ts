import { Observable, type Observer, type Subscriber, type Unsubscribable } from 'rxjs';

/**
 * A cold Observable that `replicate` can start without a `Subscriber`, which it does not need: it guards against a
 * second result itself. For a simulated call, the subscription would cost more than the rest of the call.
 */
export abstract class DirectCall<T> extends Observable<T> {
  abstract start(observer: Observer<T>): Unsubscribable;

  constructor() {
    super(startFor);
  }
}

function startFor<T>(this: Observable<T>, subscriber: Subscriber<T>): Unsubscribable {
  return (this as DirectCall<T>).start(subscriber);
}
