import { status } from '@grpc/grpc-js';
import { gateway } from '@hyperledger/fabric-protos';
import { defer, type Observable, of, share, tap, timer } from 'rxjs';
import { failover } from '../connection/failover';
import type { PeerConnection } from '../connection/peerConnection';
import { GRACE_MS } from '../freshness/heights';
import type { ClientState } from '../state/clientState';
import { decode } from '../wire/decode';
import { hasStatus } from '../wire/statusError';
import { callGateway, connectionsOf, mayBeOwn } from './callGateway';
import type { Submission } from './submissions';

/**
 * A status is overdue after this many times the usual. The most is longer than Fabric's usual two seconds to cut a block,
 * and is also the wait before another organisation's word is asked for.
 */
const OVERDUE = { times: 2, leastMs: 100, mostMs: 3000 };

/**
 * Asks one gateway peer after another for a commit status, and tells the channel of the commit. The transaction may be
 * on the ledger by now, so a Gateway that is at its limit is waited for.
 */
export function commitStatus(client: ClientState, submission: Submission): Observable<Buffer> {
  const { call, channel, transactionId, pace, tally } = submission;
  const { clock } = client.settings;
  const gateways = client.gateways('status', channel);
  const state = client.channels.get(channel);
  const { usualMs } = pace.status;
  const expectedMs =
    usualMs === undefined
      ? (state?.configuration.ledger?.batchTimeoutMs ?? Infinity) + GRACE_MS
      : OVERDUE.times * usualMs;
  const limitMs = Math.min(Math.max(expectedMs, OVERDUE.leastMs), OVERDUE.mostMs);

  const note = (connection: PeerConnection, since: number, response: Buffer): void => {
    const answer = decode(gateway.CommitStatusResponse, response);
    tally.connection = connection;
    tally.verdict = { block: answer.getBlockNumber(), code: answer.getResult() };
    pace.status.answered(since, limitMs, tally.asked - 1);
    client.late.commit.end(connection);
    const request = call.userId === undefined ? call.request : undefined;
    client.heardFrom(channel).commits.reported({ transactionId, request, connection, ...tally.verdict });
  };
  // A peer that has lost to another gets a moment more, to show that it is not behind.
  const afterGrace = (connection: PeerConnection): Observable<unknown> =>
    tally.verdict && tally.connection !== connection
      ? timer(GRACE_MS, clock.scheduler).pipe(tap(() => client.late.commit.start(connection, true)))
      : of(undefined);
  const attempt = (connection: PeerConnection): Observable<Buffer> =>
    defer(() => {
      const since = clock.now();
      tally.asked++;
      tally.connection = connection;
      return connection.onEachLine(connection.waitingRoom.admit(callGateway(client, connection, call))).pipe(
        share({ resetOnRefCountZero: () => afterGrace(connection) }),
        tap((response) => note(connection, since, response)),
      );
    });

  const isBehind = (connection: PeerConnection): boolean =>
    client.late.commit.active(connection) ??
    state?.peers.some((peer) => peer.connection === connection && peer.lagging) === true;
  const organizationOf = (connection: PeerConnection): string =>
    gateways.find((each) => each.connection === connection)?.mspId ?? client.settings.mspId;
  // Another application's request gets a second place only for a transaction that is known to be on its way. And only where
  // heights are told, since it cannot be used to find out whether the peer that was late has caught up.
  const mayOvertake =
    call.userId === undefined || (submission.acceptedAt !== undefined && gateways[0]?.history !== 'unknown');
  const hedge = (connection: PeerConnection, next: PeerConnection): Observable<unknown> =>
    organizationOf(next) === organizationOf(connection)
      ? pace.status.overdue({
          limitMs,
          onHeld: () => tally.hedgesHeld++,
          overrule: () => (isBehind(connection) && !isBehind(next)) || undefined,
        })
      : timer(OVERDUE.mostMs, clock.scheduler);
  // A peer that shuts down ends the wait with ABORTED.
  const retryable = (error: unknown, connection: PeerConnection): boolean =>
    hasStatus(error, status.ABORTED) || mayBeOwn(error, connection, gateways);
  return failover(connectionsOf(gateways), attempt, {
    retryable,
    hedge: mayOvertake ? hedge : undefined,
    scheduler: clock.scheduler,
    againAfterMs: OVERDUE.mostMs,
  });
}
