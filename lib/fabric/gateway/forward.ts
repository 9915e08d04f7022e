import { status } from '@grpc/grpc-js';
import { defer, mergeMap, type Observable } from 'rxjs';
import type { PeerConnection } from '../connection/peerConnection';
import type { ClientState } from '../state/clientState';
import { COMMIT_STATUS, channelOf, ENDORSE, SUBMIT } from '../wire/gatewayRequest';
import { hasStatus, StatusError } from '../wire/statusError';
import { callGateway, connectionsOf, type Forwarded } from './callGateway';
import { commitStatus } from './commitStatus';
import { sendOnce, submit } from './submit';

/** Passes on a unary call that only a gateway peer can serve. */
export function forward(client: ClientState, call: Forwarded): Observable<Buffer> {
  const { method, request } = call;
  const { settings } = client;
  const subject = channelOf(method, request);
  if (method === ENDORSE && settings.hasExclusions) {
    throw new StatusError(
      status.FAILED_PRECONDITION,
      "the Gateway chooses a system chaincode's endorsers, and cannot be told of exclude: name the endorsing organizations",
    );
  }
  const send = (): Observable<Buffer> => {
    if (method === COMMIT_STATUS) {
      return commitStatus(client, call, subject);
    }
    const to = (connection: PeerConnection): Observable<Buffer> => callGateway(client, connection, call);
    const connections = connectionsOf(client.gateways('submit', subject.channel, { isPrivate: method !== SUBMIT }));
    return method === SUBMIT
      ? submit(connections, request, to, settings)
      : sendOnce(connections, to, settings, (error) => hasStatus(error, status.UNIMPLEMENTED));
  };
  const identifying = identifySeeds(client, subject.channel);
  return identifying ? defer(() => identifying).pipe(mergeMap(send)) : send();
}

/** What to wait for, where only discovery can tell whether a seed is excluded. */
export function identifySeeds(client: ClientState, channel: string): Promise<unknown> | undefined {
  return client.settings.hasExclusions && channel !== '' && !client.channels.get(channel)?.known
    ? client.use(channel).catch(() => undefined)
    : undefined;
}
