import type { Client } from '@grpc/grpc-js';
import type { Observable } from 'rxjs';
import type { Peer } from '../core/peer';
import type { Transport } from '../core/transport';
import type { ResolvedPolicy } from '../policy/policy';
import type { Health } from './channelReport';
import type { ClientEvent, PeerChange, PeerLabel, PeerSnapshot, SubmissionEvent } from './clientEvents';
import type { Renewal } from './options';
import type { SignedProposal } from './wire/proposal';
import type { Endorsement } from './wire/transaction';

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

/** One chaincode's peers, as options for `endorse`. */
export interface Endorsers {
  /** The peers that have the chaincode, as discovery finds them. An `id` is the `name` in events and snapshots. */
  readonly peers: Observable<readonly Peer[]>;
  /** The chaincode's own policy. Each reply brings the policy that its result must meet. */
  readonly policy: ResolvedPolicy;
  /** Takes what `signProposal` makes, but rejects transient data, which every spare would see. */
  readonly transport: Transport<SignedProposal, Endorsement>;
  /** The client's own time for one call. */
  readonly callCostMs: number;
  /** The channel's transactions a second, as its ledger last showed. */
  readonly channelRate?: () => number | undefined;
  /** The client's `clients`. */
  readonly clients?: number | undefined;
  /** The client's `timeoutMs`. */
  readonly timeoutMs?: number;
}

/** Stands in for the gRPC client given to `connect`, and chooses the endorsers itself. */
export interface FabricClient extends GrpcClient {
  /** What happens to Endorse and Evaluate calls, as it happens. It never fails, and completes on `close`. */
  readonly events$: Observable<ClientEvent>;
  /** The end of each Submit, and of each request for a commit status. It never fails, and completes on `close`. */
  readonly submissions$: Observable<SubmissionEvent>;
  /** Each change in what is amiss with a peer, starting with what is amiss now. It never fails, and completes on `close`. */
  readonly peerChanges$: Observable<PeerChange>;
  /** The peers of every channel used so far. */
  snapshot(): PeerSnapshot[];
  /** Who endorsed or evaluated a transaction. The latest 10,000 are remembered. */
  endorsersOf(transactionId: string): readonly PeerLabel[] | undefined;
  /**
   * Lends this client's connections, discovery and checks to your own use of the operators. Those calls show in
   * `snapshot`, and not in `events$`. Rejects if the channel, the chaincode or its policy cannot be found.
   */
  endorsers(channel: string, chaincode: string): Promise<Endorsers>;
  /**
   * Whether a transaction of this chaincode could be endorsed and passed to a gateway peer now, for a readiness probe. It
   * pings the peers, at most once a second, and answers within 3 s. It cannot see the orderers.
   */
  health(channel: string, chaincode: string): Promise<Health>;
  /**
   * Takes a new identity, a new TLS client certificate, or both. Calls and event streams go on, and what the client has
   * learnt stays. Rejects, and changes nothing, if they are malformed or expired, or if no seed accepts the TLS certificate.
   */
  renew(renewal: Renewal): Promise<void>;
  /**
   * Refuses new transactions and queries with `UNAVAILABLE`, lets those under way finish, and then closes the client. After
   * `timeoutMs`, by default 30000, it closes anyway, and tells how many calls that cancelled.
   */
  drain(options?: { readonly timeoutMs?: number }): Promise<{ readonly unfinished: number }>;
  /** Fails the calls in flight with `CANCELLED`, and frees every connection and timer. */
  close(): void;
}
