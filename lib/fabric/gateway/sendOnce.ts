import { catchError, filter, interval, map, merge, mergeMap, type Observable, of, take, throwError } from 'rxjs';
import { failover } from '../connection/failover';
import type { PeerConnection } from '../connection/peerConnection';
import type { Settings } from '../settings';
import { isSeedsVerdict } from './callGateway';

export type Send = (connection: PeerConnection) => Observable<Buffer>;

const CONNECTED_CHECK_MS = 50;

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

/** Fails if the peer is down. The first seed counts even while it is silent if all are, as the stock client would use it. */
export function whenConnected(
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
