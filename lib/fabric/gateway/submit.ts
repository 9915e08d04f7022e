import { status } from '@grpc/grpc-js';
import {
  catchError,
  defer,
  EMPTY,
  finalize,
  map,
  merge,
  mergeMap,
  type Observable,
  Subject,
  switchMap,
  take,
  tap,
  throwError,
} from 'rxjs';
import { failover } from '../connection/failover';
import type { PeerConnection } from '../connection/peerConnection';
import type { ClientState } from '../state/clientState';
import { hasStatus, isConcurrencyLimit } from '../wire/statusError';
import { callGateway, connectionsOf, isSeedsVerdict } from './callGateway';
import { type Send, sendOnce, whenConnected } from './sendOnce';
import type { Submission } from './submissions';

/** Statuses that every peer would repeat. */
const FINAL_STATUSES = [status.INVALID_ARGUMENT, status.ABORTED, status.DEADLINE_EXCEEDED];
/** A Submit is overdue after this many times the usual, but no sooner than a pause of a busy machine would explain. */
const OVERDUE = { times: 4, leastMs: 400, firstMs: 800 };
/** A large transaction is given the time that a slow line would take. */
const SLOW_BYTES_PER_MS = 1000;
/** The Gateway picks an orderer at random. With one of three frozen, all of these meet it once in 20,000 times. */
export const MAX_RESENDS = 8;

/**
 * Sends a Submit to one gateway peer after another. Fabric commits a transaction id once, but a second copy can hold up
 * every peer's commits. So one that may have left is sent again only if it has nothing but plain public writes.
 */
export function submit(client: ClientState, submission: Submission): Observable<Buffer> {
  const { call, channel, repeatable, pace, tally } = submission;
  const { settings, late } = client;
  const { usualMs } = pace.submit;
  const limitMs =
    (usualMs === undefined ? OVERDUE.firstMs : Math.max(OVERDUE.times * usualMs, OVERDUE.leastMs)) +
    call.request.length / SLOW_BYTES_PER_MS;

  const send: Send = (connection) =>
    defer(() => {
      const since = settings.clock.now();
      const lateness = settings.clock.after(limitMs, () => late.submit.start(connection, true));
      tally.asked++;
      tally.connection = connection;
      const answered = (): void => {
        tally.connection = connection;
        pace.submit.answered(since, limitMs, tally.resends);
        if (settings.clock.now() - since < limitMs) {
          late.submit.end(connection);
        }
      };
      return callGateway(client, connection, call).pipe(
        tap(answered),
        finalize(() => lateness.unsubscribe()),
      );
    });
  const connections = connectionsOf(client.gateways('submit', channel));
  return repeatable
    ? sendAgain(client, submission, connections, send, limitMs)
    : sendOnce(connections, send, settings, wasTurnedAway);
}

/** Goes on to the next peer when one fails or falls silent, and sends a further copy whenever the last is overdue. */
function sendAgain(
  client: ClientState,
  { channel, pace, tally }: Submission,
  connections: readonly PeerConnection[],
  send: Send,
  limitMs: number,
): Observable<Buffer> {
  const { settings } = client;
  const sent$ = new Subject<PeerConnection>();
  /** The copies that a peer has in hand. Each may yet be ordered, whatever the others say. */
  let underWay = 0;
  /** The error of a copy that may have been ordered. A refusal in its place would tell the caller that none was. */
  let doubt: unknown;
  const sendCopy: Send = (connection) =>
    defer(() => {
      tally.resends += Number(underWay++ > 0 || doubt !== undefined);
      sent$.next(connection);
      return connection.onEachLine(send(connection));
    }).pipe(
      tap({
        error: (error: unknown) => {
          underWay--;
          doubt ??= wasRefused(error) ? undefined : error;
        },
      }),
    );

  const inTurn$ = failover(connections, (each) => whenConnected(each, connections, settings).pipe(mergeMap(sendCopy)), {
    retryable: (error) => underWay > 0 || !hasStatus(error, ...FINAL_STATUSES),
    outweighsSilence: (error, connection) => underWay === 0 && isSeedsVerdict(error, connection),
    scheduler: settings.clock.scheduler,
  });
  const overdue$ = pace.submit.overdue({
    limitMs,
    onHeld: () => tally.hedgesHeld++,
    overrule: () => (underWay > 0 ? undefined : false),
  });
  /** Set once every peer has failed in its turn, after which only further copies can succeed. */
  let failure: { readonly error: unknown } | undefined;
  const unlessLast = (): Observable<never> =>
    failure && underWay === 0 ? throwError(() => doubt ?? failure?.error) : EMPTY;
  const further$ = sent$.pipe(
    switchMap((last) => overdue$.pipe(map(() => nextAfter(client, channel, last)))),
    take(MAX_RESENDS),
    mergeMap((connection) => (connection ? sendCopy(connection).pipe(catchError(unlessLast)) : EMPTY)),
  );
  const first$ = inTurn$.pipe(
    catchError((error: unknown) => {
      failure = { error };
      return unlessLast();
    }),
  );
  return merge(further$, first$).pipe(take(1));
}

/** A sibling, in case the peer's own way to the orderers is slow. The same peer will do, as it picks an orderer afresh. */
function nextAfter(client: ClientState, channel: string, last: PeerConnection): PeerConnection | undefined {
  const fit = client.gateways('submit', channel).filter(({ link, lacksGateway }) => link === 'ready' && !lacksGateway);
  return (fit.find(({ connection, mspId }) => connection !== last && mspId === fit[0]?.mspId) ?? fit[0])?.connection;
}

/** Whether a Submit surely was not ordered. `ABORTED` is an orderer's own refusal. */
export function wasRefused(error: unknown): boolean {
  return wasTurnedAway(error) || hasStatus(error, status.INVALID_ARGUMENT, status.ABORTED);
}

/** The peer runs no Gateway, lacks the channel or is at its limit, and says so before it turns to an orderer. */
function wasTurnedAway(error: unknown): boolean {
  return hasStatus(error, status.UNIMPLEMENTED, status.FAILED_PRECONDITION) || isConcurrencyLimit(error);
}
