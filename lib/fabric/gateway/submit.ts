import { status } from '@grpc/grpc-js';
import { catchError, map, mergeMap, type Observable, of, throwError } from 'rxjs';
import { failover, type FailoverOptions } from '../connection/failover';
import type { PeerConnection } from '../connection/peerConnection';
import type { Settings } from '../settings';
import { hasStatus, isConcurrencyLimit } from '../wire/statusError';
import { hasOnlyPlainWrites } from '../wire/transaction';

type Send = (connection: PeerConnection) => Observable<Buffer>;

/** Statuses that every peer would repeat. */
const FINAL_STATUSES = [status.INVALID_ARGUMENT, status.ABORTED, status.DEADLINE_EXCEEDED];

/**
 * Sends a Submit to one gateway peer after another. Fabric commits a transaction id once, but a second copy can hold up
 * every peer's commits. So one that may have left is sent again only if it has nothing but plain public writes.
 */
export function submit(
  connections: readonly PeerConnection[],
  request: Buffer,
  send: Send,
  settings: Settings,
): Observable<Buffer> {
  if (!settings.resend || !hasOnlyPlainWrites(request)) {
    return sendOnce(connections, send, settings);
  }
  // While a silent peer has the transaction, it may yet be ordered, whatever the others say.
  const retryable: FailoverOptions['retryable'] = (error, _connection, isAlone) =>
    !isAlone || !hasStatus(error, ...FINAL_STATUSES);
  return failover(connections, send, { retryable, scheduler: settings.clock.scheduler });
}

/** Sends a call to the first peer that is connected, and waits for that peer unless it turns the call away. */
export function sendOnce(
  connections: readonly PeerConnection[],
  send: Send,
  settings: Settings,
  refusal?: unknown,
): Observable<Buffer> {
  const connected = (connection: PeerConnection): Observable<PeerConnection> =>
    connection.state === 'ready' ? of(connection) : connection.ping$.pipe(map(() => connection));
  const sendTo = (connection: PeerConnection): Observable<Buffer> =>
    send(connection).pipe(
      catchError((error: unknown) => {
        const others = connections.filter((other) => other !== connection);
        return wasTurnedAway(error) ? sendOnce(others, send, settings, refusal ?? error) : throwError(() => error);
      }),
    );
  return failover(connections, connected, { retryable: () => true, scheduler: settings.clock.scheduler }).pipe(
    catchError((error: unknown) => throwError(() => refusal ?? error)),
    mergeMap(sendTo),
  );
}

/** The peer runs no Gateway, lacks the channel or is at its limit, and says so before it turns to an orderer. */
function wasTurnedAway(error: unknown): boolean {
  return hasStatus(error, status.UNIMPLEMENTED, status.FAILED_PRECONDITION) || isConcurrencyLimit(error);
}
