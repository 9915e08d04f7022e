import type { Client } from '@grpc/grpc-js';
import type { Observable } from 'rxjs';
import type { ClientEvent, PeerLabel, PeerSnapshot } from './clientEvents';

/** The part of a gRPC client that `connect` of `@hyperledger/fabric-gateway` asks for. */
type GrpcClient = Pick<
  Client,
  | 'getChannel'
  | 'waitForReady'
  | 'makeUnaryRequest'
  | 'makeClientStreamRequest'
  | 'makeServerStreamRequest'
  | 'makeBidiStreamRequest'
>;

/** Stands in for the gRPC client given to `connect`, and chooses the endorsers itself. */
export interface FabricClient extends GrpcClient {
  /** What happens, as it happens. It never fails, and completes on `close`. */
  readonly events$: Observable<ClientEvent>;
  /** The peers of every channel used so far. */
  snapshot(): PeerSnapshot[];
  /** Who endorsed or evaluated a transaction. The latest 10,000 are remembered. */
  endorsersOf(transactionId: string): readonly PeerLabel[] | undefined;
  /** Fails the calls in flight with `CANCELLED`, and frees every connection and timer. */
  close(): void;
}
