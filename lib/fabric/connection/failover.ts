import { status } from '@grpc/grpc-js';
import { filter, interval, merge, NEVER, Observable, type SchedulerLike, Subscription, timer } from 'rxjs';
import { StatusError } from '../wire/statusError';
import type { PeerConnection } from './peerConnection';

/** Peers at like distances are connected within this long of one another. */
const HEAD_START_MS = 20;

export interface FailoverOptions {
  /** Whether another peer might do better. Any other error ends the call. */
  readonly retryable: (error: unknown, connection: PeerConnection) => boolean;
  /** Whether this error, once the peers that answer have all failed, is reason not to wait for the silent ones. */
  readonly outweighsSilence?: (error: unknown, connection: PeerConnection) => boolean;
  /** When to ask a peer that has failed again, while others are still waited for. */
  readonly againAfterMs?: number;
  readonly scheduler: SchedulerLike;
  /** Emits when to try the next peer as well, although the last is alive. It is sooner if only the next is connected. */
  readonly hedge?: (last: PeerConnection, next: PeerConnection) => Observable<unknown>;
}

/**
 * Tries the peers in order and emits the first answer. A silent peer's call stays open while the next is tried, and is
 * waited for if the others fail. The error is then that of the first seed, which the stock client would have got.
 */
export function failover<T>(
  connections: readonly PeerConnection[],
  attempt: (connection: PeerConnection) => Observable<T>,
  { retryable, outweighsSilence = (): boolean => false, againAfterMs, scheduler, hedge }: FailoverOptions,
): Observable<T> {
  return new Observable((subscriber) => {
    if (connections.length === 0) {
      throw noGatewayPeer();
    }
    const errors = new Map<PeerConnection, unknown>();
    const passedOver = new Set<PeerConnection>();
    let started = 0;

    const passOver = (connection: PeerConnection): void => {
      passedOver.add(connection);
      const isHopeless =
        passedOver.size === connections.length && [...errors].some(([each, error]) => outweighsSilence(error, each));
      if (!subscriber.closed && (isHopeless || errors.size === connections.length)) {
        subscriber.error(firstSeedsAmong(errors));
      }
    };
    const ask = (connection: PeerConnection, onFailed: () => void): void => {
      errors.delete(connection);
      const error = (cause: unknown): void => {
        errors.set(connection, cause);
        if (!retryable(cause, connection)) {
          subscriber.error(cause);
        }
        onFailed();
        if (againAfterMs !== undefined) {
          subscriber.add(timer(againAfterMs, scheduler).subscribe(() => ask(connection, onFailed)));
        }
      };
      const next = (answer: T): void => {
        subscriber.next(answer);
        subscriber.complete();
      };
      subscriber.add(attempt(connection).subscribe({ next, error }));
    };
    const start = (): void => {
      const connection = connections[started];
      if (!connection || subscriber.closed) {
        return;
      }
      const next = connections[++started];
      const patience = new Subscription();
      subscriber.add(patience);
      const startNext = (): void => {
        if (!patience.closed) {
          patience.unsubscribe();
          start();
        }
      };
      const moveOn = (): void => {
        passOver(connection);
        startNext();
      };
      ask(connection, moveOn);
      subscriber.add(connection.silence$.subscribe(moveOn));
      if (hedge && next) {
        patience.add(merge(hedge(connection, next), overtaken(connection, next, scheduler)).subscribe(startNext));
      }
    };
    start();
  });
}

/** What the earliest seed among them said, or else the peer that spoke first. */
export function firstSeedsAmong<T>(answers: ReadonlyMap<PeerConnection, T>): T {
  return [...answers].reduce((best, each) => (each[0].seedRank < best[0].seedRank ? each : best))[1];
}

export function noGatewayPeer(): StatusError {
  return new StatusError(
    status.UNAVAILABLE,
    "every seed is excluded, and no other peer of the client's organisation is known",
  );
}

/** A frozen peer never finishes its handshake, and a new client need not wait to be sure of that. */
function overtaken(connection: PeerConnection, next: PeerConnection, scheduler: SchedulerLike): Observable<unknown> {
  return connection.state !== 'ready'
    ? interval(HEAD_START_MS, scheduler).pipe(filter(() => connection.state !== 'ready' && next.state === 'ready'))
    : NEVER;
}
