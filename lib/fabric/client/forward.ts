import { type CallOptions, type Metadata, status } from '@grpc/grpc-js';
import { gateway } from '@hyperledger/fabric-protos';
import { type Observable, tap } from 'rxjs';
import { failover } from '../connection/failover';
import type { PeerConnection } from '../connection/peerConnection';
import { submit } from '../gateway/submit';
import type { ClientState } from '../state/clientState';
import { decode } from '../wire/decode';
import { COMMIT_STATUS, channelOf, SUBMIT } from '../wire/gatewayRequest';
import { isServiceError } from '../wire/statusError';

/** Longer than Fabric's usual two seconds to cut a block. After that, the peer may be lagging. */
const COMMIT_PATIENCE_MS = 3000;

/** Statuses that every peer would repeat. */
const FINAL_STATUSES = [status.INVALID_ARGUMENT, status.ABORTED, status.DEADLINE_EXCEEDED];

export interface Forwarded {
  readonly method: string;
  readonly request: Buffer;
  readonly options: CallOptions;
  readonly metadata: Metadata | undefined;
}

/** Passes a unary call to a gateway peer. Submit and CommitStatus may go on to the next if that fails. */
export function forward(client: ClientState, { method, request, options, metadata }: Forwarded): Observable<Buffer> {
  const call = (connection: PeerConnection): Observable<Buffer> =>
    connection.call(method, request, options, metadata?.clone());
  const { channel, transactionId } = channelOf(method, request);
  const connections = client.gateways(channel);
  const { scheduler } = client.settings.clock;
  const retryable = (error: unknown): boolean => !(isServiceError(error) && FINAL_STATUSES.includes(error.code));
  if (method === SUBMIT) {
    return submit(connections, request, call, client.settings);
  }
  if (method !== COMMIT_STATUS) {
    return failover(connections.slice(0, 1), call, { retryable, scheduler });
  }

  const note = (connection: PeerConnection, response: Buffer): void => {
    const answer = decode(gateway.CommitStatusResponse, response);
    const commit = { transactionId, request, connection, block: answer.getBlockNumber(), code: answer.getResult() };
    client.channel(channel).commits.reported(commit);
  };
  const attempt = (connection: PeerConnection): Observable<Buffer> =>
    call(connection).pipe(tap((response) => note(connection, response)));
  return failover(connections, attempt, { retryable, scheduler, hedgeMs: COMMIT_PATIENCE_MS });
}
