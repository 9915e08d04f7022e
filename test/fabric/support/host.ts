import type { Writable } from 'node:stream';
import type { ServerUnaryCall } from '@grpc/grpc-js';
import type { peer } from '@hyperledger/fabric-protos';
import type { SchedulerLike } from 'rxjs';
import type { Credential } from './authority';
import type { LabClock } from './labClock';
import type { Ledger } from './ledger';

/** How a peer's chaincodes behave. */
export interface Behaviour {
  readonly delayMs?: number;
  /** Holds every reply back until this resolves. */
  readonly until?: Promise<unknown>;
  /** Rejects every call with this message. */
  readonly fail?: string;
  /** Likewise, but in an ERROR message, as older Node shims and Java's do. */
  readonly thrown?: string;
  /** Makes the peer disagree with the others in what it returns, reads or writes. */
  readonly odd?: 'result' | 'read' | 'write';
  /** The chaincode's process is down. */
  readonly broken?: boolean;
  /** Whether the chaincode's process ends during the run that now begins. */
  readonly crashes?: () => boolean;
  readonly concurrencyLimit?: number;
  /** The peer refuses proposals that come over gRPC, with this status and text. Its own Gateway's still run. */
  readonly turnsAway?: { code: number; details: string };
  /** The peer refuses new streams of chaincode events, with this status and text. */
  readonly refusesEvents?: { code: number; details: string };
  /** The peer refuses these methods of its Gateway, with this status and text. */
  readonly refusesGateway?: { methods: string[]; code: number; details: string };
  /** An ingress before the peer answers pings with HTTP 503, or never. */
  readonly pings?: 'refused' | 'ignored';
  /** An ingress before the peer refuses every call but a ping that lacks this `x-api-key`. */
  readonly apiKey?: string;
  /** How many calls the Gateway serves at a time. */
  readonly gatewayLimit?: number;
  /** The peer cancels each call to its Gateway after this long, as it does at the call's deadline. */
  readonly cancelsAfterMs?: number;
  /** What becomes of each Submit. By default it is answered, and committed, at once. `Infinity` is never. */
  readonly ordering?: () => { answerMs?: number; commitMs?: number; after?: Promise<void> };
  /** The peer tells of a commit this much later than it could. */
  readonly statusDelayMs?: number;
  /** Changes a reply after it is signed. */
  readonly tamper?: (reply: peer.ProposalResponse) => void;
}

/** What a peer's services know of the peer. */
export interface Host {
  readonly network: HostNetwork;
  readonly name: string;
  readonly mspId: string;
  readonly advertised: string;
  readonly credential: Credential;
  behaviour: Behaviour;
  /** The same peer on a second channel. */
  readonly twin?: Host;
  readonly running: Set<string>;
  readonly eventStreams: Set<Writable>;
  streamsOpened: number;
  readonly listed: boolean;
  readonly firstBlock: number;
  readonly isUp: boolean;
  readonly height: number;
  readonly chaincodes: string[];
  blockOf(transactionId: string): number;
  until(condition: () => boolean): Promise<void>;
}

/** A unary call that a peer has received. */
export interface ReceivedCall {
  readonly peer: string;
  readonly mspId: string;
  readonly method: string;
  readonly request: Buffer;
  readonly apiKey?: string;
  readonly serverCall: ServerUnaryCall<Buffer, Buffer>;
}

/** What a peer knows of the network. */
export interface HostNetwork {
  readonly channel: string;
  readonly tls: boolean | 'mutual';
  readonly clock: LabClock | undefined;
  readonly scheduler: SchedulerLike;
  readonly chaincodes: string[];
  readonly authorities: Credential[];
  readonly peers: readonly Host[];
  readonly ledger: Ledger;
  readonly refused: Set<string>;
  readonly hasGateway: boolean;
  readonly sequence: number;
  readonly batchTimeout: string;
  readonly rule: 'ANY' | 'ALL' | 'MAJORITY';
  readonly calls: ReceivedCall[];
  readonly executions: { peer: string; mspId: string; transactionId: string }[];
}
