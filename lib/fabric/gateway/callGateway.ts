import { status } from '@grpc/grpc-js';
import { type Observable, tap } from 'rxjs';
import type { Caller, PeerConnection } from '../connection/peerConnection';
import type { ClientState, GatewayPeer } from '../state/clientState';
import { hasStatus, isConcurrencyLimit } from '../wire/statusError';

/** A unary call as the application made it. */
export interface Forwarded extends Caller {
  readonly method: string;
  readonly request: Buffer;
  /** Who signed it, where the client serves other people's applications. Their requests serve nobody else. */
  readonly userId?: string | undefined;
  /** Whether the client may do no more than pass it to a peer, because it does not know the signer as one of its own. */
  readonly isFromStranger?: boolean;
}

/** What a peer, its connection or a proxy before it says of itself. */
const OWN_STATUSES = [
  status.UNAVAILABLE,
  status.UNIMPLEMENTED,
  status.CANCELLED,
  status.INTERNAL,
  status.UNAUTHENTICATED,
];

/** Passes a call to one peer's Gateway service, and notes if it has none. */
export function callGateway(client: ClientState, connection: PeerConnection, call: Forwarded): Observable<Buffer> {
  return connection.call(call.method, call.request, call).pipe(
    tap({
      next: () => client.withoutGateway.end(connection),
      error: (error: unknown) =>
        hasStatus(error, status.UNIMPLEMENTED) && client.withoutGateway.start(connection, true),
    }),
  );
}

/**
 * Whether another peer might not share this peer's error. Only the first seed's can be final, as it would be for the stock
 * client. One that has not joined the channel denies access, or finds no endorsers, in the same words as one that has.
 */
export function mayBeOwn(error: unknown, connection: PeerConnection, gateways: readonly GatewayPeer[]): boolean {
  if (hasStatus(error, status.INVALID_ARGUMENT, status.DEADLINE_EXCEEDED)) {
    return false;
  }
  const isSeedOfChannel = gateways.some(
    (peer) => peer.connection === connection && peer.seedRank === 1 && peer.membership === 'listed',
  );
  return !isSeedOfChannel || isConcurrencyLimit(error) || hasStatus(error, ...OWN_STATUSES);
}

/** Whether the first seed serves the channel and cannot take the call now. That is not worth waiting for a silent peer. */
export function isSeedsVerdict(error: unknown, { seedRank, isConnected }: PeerConnection): boolean {
  return seedRank === 1 && isConnected && (isConcurrencyLimit(error) || hasStatus(error, status.UNAVAILABLE));
}

export function connectionsOf(gateways: readonly GatewayPeer[]): PeerConnection[] {
  return gateways.map(({ connection }) => connection);
}
