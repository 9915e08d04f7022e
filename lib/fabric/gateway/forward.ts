import { status } from '@grpc/grpc-js';
import { defer, mergeMap, type Observable } from 'rxjs';
import type { PeerConnection } from '../connection/peerConnection';
import type { ClientState } from '../state/clientState';
import { ENDORSE } from '../wire/gatewayRequest';
import { hasStatus, StatusError } from '../wire/statusError';
import { awaitCommit } from './awaitCommit';
import { callGateway, connectionsOf } from './callGateway';
import { passOn } from './passOn';
import { sendOnce } from './sendOnce';
import type { Submission } from './submissions';
import { submit } from './submit';

/** Passes on a unary call that only a gateway peer can serve. */
export function forward(client: ClientState, submission: Submission): Observable<Buffer> {
  const { operation, call, channel } = submission;
  const { settings } = client;
  if (call.isFromStranger) {
    return passOn(client, call, channel);
  }
  if (call.method === ENDORSE && settings.hasExclusions) {
    throw new StatusError(
      status.FAILED_PRECONDITION,
      "the Gateway chooses a system chaincode's endorsers, and cannot be told of exclude: name the endorsing organizations",
    );
  }
  const send = (): Observable<Buffer> => {
    if (operation) {
      return (operation === 'submit' ? submit : awaitCommit)(client, submission);
    }
    const to = (connection: PeerConnection): Observable<Buffer> => callGateway(client, connection, call);
    const connections = connectionsOf(client.gateways('administration', channel, { isPrivate: true }));
    return sendOnce(connections, to, settings, (error) => hasStatus(error, status.UNIMPLEMENTED));
  };
  const identifying = identifySeeds(client, channel);
  return identifying ? defer(() => identifying).pipe(mergeMap(send)) : send();
}

/** What to wait for, where only discovery can tell whether a seed is excluded. */
export function identifySeeds(client: ClientState, channel: string): Promise<unknown> | undefined {
  return client.settings.hasExclusions && channel !== '' && !client.channels.get(channel)?.known
    ? client.use(channel).catch(() => undefined)
    : undefined;
}
