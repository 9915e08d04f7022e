import { status } from '@grpc/grpc-js';
import { filter, interval, merge, NEVER, Observable, type SchedulerLike, Subscription, timer } from 'rxjs';
import type { PeerConnection } from './peerConnection';

/** Peers at like distances are connected within this long of one another. */
const HEAD_START_MS = 20;

export interface FailoverOptions {
  /** Whether another peer might do better. Any other error ends the call. */
  readonly retryable: (error: unknown) => boolean;
  readonly scheduler: SchedulerLike;
  /** When to try the next peer as well, although the last is alive. It is sooner if only the next is connected. */
  readonly hedgeMs?: number | undefined;
}

/**
 * Tries the peers in order and emits the first answer. A silent peer's call stays open while the next is tried, but a
 * refusal by the others does not wait for it. The error is the first refusal, or else the first failure.
 */
export function failover<T>(
  connections: readonly PeerConnection[],
  attempt: (connection: PeerConnection) => Observable<T>,
  { retryable, scheduler, hedgeMs }: FailoverOptions,
): Observable<T> {
  return new Observable((subscriber) => {
    const errors: unknown[] = [];
    const hopeless = new Set<PeerConnection>();

    const giveUpOn = (connection: PeerConnection): void => {
      hopeless.add(connection);
      const refusal = errors.find((error) => !isAbsence(error));
      if (errors.length === connections.length || (refusal !== undefined && hopeless.size === connections.length)) {
        subscriber.error(refusal ?? errors[0]);
      }
    };
    const start = (index: number): void => {
      const connection = connections[index];
      if (!connection || subscriber.closed) {
        return;
      }
      const patience = new Subscription();
      subscriber.add(patience);
      const startNext = (): void => {
        if (!patience.closed) {
          patience.unsubscribe();
          start(index + 1);
        }
      };
      const moveOn = (): void => {
        giveUpOn(connection);
        startNext();
      };
      subscriber.add(
        attempt(connection).subscribe({
          next(answer) {
            subscriber.next(answer);
            subscriber.complete();
          },
          error(error: unknown) {
            if (retryable(error)) {
              errors.push(error);
              moveOn();
            } else {
              subscriber.error(error);
            }
          },
        }),
      );
      subscriber.add(connection.silence$.subscribe(moveOn));
      if (hedgeMs !== undefined) {
        patience.add(
          merge(timer(hedgeMs, scheduler), overtaken(connection, connections[index + 1], scheduler)).subscribe(
            startNext,
          ),
        );
      }
    };
    start(0);
  });
}

/** A frozen peer never finishes its handshake, and a new client need not wait to be sure of that. */
function overtaken(
  connection: PeerConnection,
  next: PeerConnection | undefined,
  scheduler: SchedulerLike,
): Observable<unknown> {
  return next && connection.state !== 'ready'
    ? interval(HEAD_START_MS, scheduler).pipe(filter(() => connection.state !== 'ready' && next.state === 'ready'))
    : NEVER;
}

/** Whether an error says only that the peer could not be reached. */
function isAbsence(error: unknown): boolean {
  const code = error instanceof Error && 'code' in error ? error.code : undefined;
  return code === status.UNAVAILABLE || code === status.DEADLINE_EXCEEDED;
}
