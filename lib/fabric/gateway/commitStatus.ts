import { status } from '@grpc/grpc-js';
import { gateway } from '@hyperledger/fabric-protos';
import { type Observable, tap } from 'rxjs';
import { failover } from '../connection/failover';
import type { PeerConnection } from '../connection/peerConnection';
import type { ClientState } from '../state/clientState';
import { decode } from '../wire/decode';
import { hasStatus } from '../wire/statusError';
import { callGateway, connectionsOf, type Forwarded, mayBeOwn } from './callGateway';

/** Longer than Fabric's usual two seconds to cut a block. After that, the peer may be lagging. */
const COMMIT_PATIENCE_MS = 3000;

/**
 * Asks one gateway peer after another for a commit status, and tells the channel of the commit. The transaction may be
 * on the ledger by now, so a Gateway that is at its limit is waited for.
 */
export function commitStatus(
  client: ClientState,
  call: Forwarded,
  { channel, transactionId }: { readonly channel: string; readonly transactionId: string },
): Observable<Buffer> {
  const gateways = client.gateways('status', channel);
  const note = (connection: PeerConnection, response: Buffer): void => {
    const answer = decode(gateway.CommitStatusResponse, response);
    const [block, code] = [answer.getBlockNumber(), answer.getResult()];
    client.heardFrom(channel).commits.reported({ transactionId, request: call.request, connection, block, code });
  };
  const attempt = (connection: PeerConnection): Observable<Buffer> =>
    connection
      .onEachLine(connection.waitingRoom.admit(callGateway(client, connection, call)))
      .pipe(tap((response) => note(connection, response)));
  // A peer that shuts down ends the wait with ABORTED.
  const retryable = (error: unknown, connection: PeerConnection): boolean =>
    hasStatus(error, status.ABORTED) || mayBeOwn(error, connection, gateways);
  const { scheduler } = client.settings.clock;
  return failover(connectionsOf(gateways), attempt, {
    retryable,
    scheduler,
    hedgeMs: COMMIT_PATIENCE_MS,
    againAfterMs: COMMIT_PATIENCE_MS,
  });
}
