import { Observable, type OperatorFunction, pipe, type Subscription, takeUntil } from 'rxjs';
import { type EndorsementRequest, StrategyStream } from '../../lib/index';
import { toNodeError } from './nodeError';

interface Result {
  readonly request: EndorsementRequest;
}

/** A stream that ends with the node, if not before. */
export function streamIn<R extends Result>(
  scope: Subscription,
  operator: OperatorFunction<EndorsementRequest, R>,
): StrategyStream<unknown, R> {
  const closed$ = new Observable<void>((subscriber) => {
    const close = (): void => subscriber.next();
    scope.add(close);
    return () => scope.remove(close);
  });
  return new StrategyStream(pipe(operator, takeUntil(closed$)));
}

export function sendThrough<R extends Result>(
  stream: StrategyStream<unknown, R>,
  request: EndorsementRequest,
): Promise<R> {
  return stream.send(request).catch((cause: unknown) => Promise.reject(toNodeError(cause, 'unavailable')));
}
