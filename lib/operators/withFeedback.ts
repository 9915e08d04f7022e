import { map, Observable, type OperatorFunction, type Subscriber } from 'rxjs';
import { Feed } from './internal/feed';

/** Calls `handle` with each value of `feedback$` for as long as the operator is subscribed. */
export type Listen = <F>(feedback$: Observable<F>, handle: (value: F) => void) => void;

/**
 * Builds an operator that learns from other streams. `setUp` runs once for each subscription, so the state it creates
 * is private to that subscription, and what it listens to is released with it.
 *
 * @example
 * const skipFailed = ({ replies$ }: StrategyContext) =>
 *   withFeedback<Selection, Selection>((listen) => {
 *     const failed = new Set<string>();
 *     listen(replies$, ({ type, peer }) => (type === 'failed' ? failed.add(peer.id) : failed.delete(peer.id)));
 *     return rank((a, b) => Number(failed.has(a.peer.id)) - Number(failed.has(b.peer.id)), Math.random);
 *   });
 */
export function withFeedback<A, B>(setUp: (listen: Listen) => OperatorFunction<A, B>): OperatorFunction<A, B> {
  return (source) => new Observable<B>((subscriber) => setUp(listenFor(subscriber))(source).subscribe(subscriber));
}

function listenFor(subscriber: Subscriber<never>): Listen {
  return (feedback$, handle) => {
    if (feedback$ instanceof Feed) {
      (feedback$ as Feed<Parameters<typeof handle>[0]>).listen(handle, subscriber);
    } else {
      const error = (cause: unknown): void => subscriber.error(cause);
      subscriber.add(feedback$.pipe(map((value) => handle(value))).subscribe({ error }));
    }
  };
}
