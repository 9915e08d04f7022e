import { Observable, type OperatorFunction } from 'rxjs';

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
  return (source) =>
    new Observable<B>((subscriber) => {
      const error = (cause: unknown): void => subscriber.error(cause);
      const listen: Listen = (feedback$, handle) => {
        const next: typeof handle = (value) => {
          try {
            handle(value);
          } catch (cause) {
            error(cause);
          }
        };
        subscriber.add(feedback$.subscribe({ next, error }));
      };
      return setUp(listen)(source).subscribe(subscriber);
    });
}
