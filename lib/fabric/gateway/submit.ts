import { status } from '@grpc/grpc-js';
import {
  catchError,
  defer,
  filter,
  interval,
  map,
  merge,
  mergeMap,
  type Observable,
  of,
  take,
  tap,
  throwError,
} from 'rxjs';
import { failover, type FailoverOptions } from '../connection/failover';
import type { PeerConnection } from '../connection/peerConnection';
import type { Settings } from '../settings';
import { hasStatus, isConcurrencyLimit } from '../wire/statusError';
import { hasOnlyPlainWrites } from '../wire/transaction';
import { isSeedsVerdict } from './callGateway';

type Send = (connection: PeerConnection) => Observable<Buffer>;

/** Statuses that every peer would repeat. */
const FINAL_STATUSES = [status.INVALID_ARGUMENT, status.ABORTED, status.DEADLINE_EXCEEDED];
const CONNECTED_CHECK_MS = 50;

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
  return settings.resend && hasOnlyPlainWrites(request)
    ? sendAgain(connections, send, settings)
    : sendOnce(connections, send, settings, wasTurnedAway);
}

/** Sends a call to the first peer that is connected, and waits for that peer unless it turns the call away. */
export function sendOnce(
  connections: readonly PeerConnection[],
  send: Send,
  settings: Settings,
  isTurnedAway: (error: unknown) => boolean,
): Observable<Buffer> {
  const refusals = new Map<PeerConnection, unknown>();
  const choose = (connection: PeerConnection): Observable<PeerConnection> =>
    refusals.has(connection)
      ? throwError(() => refusals.get(connection))
      : whenConnected(
          connection,
          connections.filter((each) => !refusals.has(each)),
          settings,
        );
  const options = { retryable: () => true, outweighsSilence: isSeedsVerdict, scheduler: settings.clock.scheduler };
  const sent$: Observable<Buffer> = failover(connections, choose, options).pipe(
    mergeMap((connection) =>
      send(connection).pipe(
        catchError((error: unknown) => {
          refusals.set(connection, error);
          return isTurnedAway(error) ? sent$ : throwError(() => error);
        }),
      ),
    ),
  );
  return sent$;
}

function sendAgain(connections: readonly PeerConnection[], send: Send, settings: Settings): Observable<Buffer> {
  /** The peers that have a copy in hand. Each may yet have it ordered, whatever the others say. */
  const underWay = new Set<PeerConnection>();
  /** The error of a copy that may have been ordered. A refusal in its place would tell the caller that none was. */
  let doubt: unknown;
  const sendCopy = (connection: PeerConnection): Observable<Buffer> =>
    defer(() => {
      underWay.add(connection);
      return send(connection);
    }).pipe(
      tap({
        error: (error: unknown) => {
          underWay.delete(connection);
          doubt ??= wasTurnedAway(error) ? undefined : error;
        },
      }),
    );
  const attempt = (connection: PeerConnection): Observable<Buffer> =>
    whenConnected(connection, connections, settings).pipe(mergeMap(() => connection.onEachLine(sendCopy(connection))));
  const options: FailoverOptions = {
    retryable: (error) => underWay.size > 0 || !hasStatus(error, ...FINAL_STATUSES),
    outweighsSilence: (error, connection) => underWay.size === 0 && isSeedsVerdict(error, connection),
    scheduler: settings.clock.scheduler,
  };
  return failover(connections, attempt, options).pipe(catchError((error: unknown) => throwError(() => doubt ?? error)));
}

/** Fails if the peer is down. The first seed counts even while it is silent if all are, as the stock client would use it. */
function whenConnected(
  connection: PeerConnection,
  all: readonly PeerConnection[],
  { clock }: Settings,
): Observable<PeerConnection> {
  if (connection.state === 'ready') {
    return of(connection);
  }
  // An ingress may never answer the ping, and nor will a line that has gone dead.
  const isUsable = (): boolean =>
    (connection.state === 'ready' && connection.hasAnswered) ||
    (connection.seedRank === 1 && connection.isConnected && all.every(({ state }) => state === 'unreachable'));
  return merge(connection.ping$, interval(CONNECTED_CHECK_MS, clock.scheduler).pipe(filter(isUsable))).pipe(
    take(1),
    map(() => connection),
  );
}

/** The peer runs no Gateway, lacks the channel or is at its limit, and says so before it turns to an orderer. */
function wasTurnedAway(error: unknown): boolean {
  return hasStatus(error, status.UNIMPLEMENTED, status.FAILED_PRECONDITION) || isConcurrencyLimit(error);
}
