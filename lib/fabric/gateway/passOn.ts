import { status } from '@grpc/grpc-js';
import type { Observable } from 'rxjs';
import { failover } from '../connection/failover';
import type { PeerConnection } from '../connection/peerConnection';
import type { ClientState } from '../state/clientState';
import { carriesProposal, SUBMIT } from '../wire/gatewayRequest';
import { hasStatus, StatusError } from '../wire/statusError';
import { callGateway, connectionsOf, type Forwarded } from './callGateway';
import { sendOnce } from './sendOnce';

/**
 * Passes a stranger's call to a gateway peer of home, whose answer is final. The client asks nothing of its own for it, and
 * learns nothing from it.
 */
export function passOn(client: ClientState, call: Forwarded, channel: string): Observable<Buffer> {
  const { settings } = client;
  if (settings.hasExclusions && carriesProposal(call.method)) {
    throw new StatusError(
      status.PERMISSION_DENIED,
      `the signer is not known as a member of ${settings.mspId} in channel ${channel}, and no call goes to the Gateway while peers are excluded`,
    );
  }
  const connections = connectionsOf(client.gateways('administration', channel, { isPrivate: true }));
  const to = (connection: PeerConnection): Observable<Buffer> => callGateway(client, connection, call);
  const lacksGateway = (error: unknown): boolean => hasStatus(error, status.UNIMPLEMENTED);
  const retryable = (error: unknown, { isConnected }: PeerConnection): boolean => lacksGateway(error) || !isConnected;
  return call.method === SUBMIT
    ? sendOnce(connections, to, settings, lacksGateway)
    : failover(connections, to, { retryable, scheduler: settings.clock.scheduler });
}
