import type { PeerErrorKind } from '../core/peerError';

/** A peer as events and reports name it. */
export interface PeerLabel {
  /** The name it was configured with, or else the address it advertises. Unique in a channel. */
  readonly name: string;
  readonly mspId: string;
  /** The address dialled. */
  readonly address: string;
}

/** The call that an event belongs to. */
export interface CallLabel {
  readonly operation: 'endorse' | 'evaluate';
  readonly channel: string;
  readonly chaincode: string;
  readonly transactionId: string;
}

/** The proposal is being sent to these peers. */
export interface SelectedEvent extends CallLabel {
  readonly type: 'selected';
  readonly round: 'first' | 'hedge' | 'top-up';
  readonly peers: readonly PeerLabel[];
}

/** A peer endorsed the proposal. A spare's reply may come after `completed`. */
export interface RepliedEvent extends CallLabel {
  readonly type: 'replied';
  readonly peer: PeerLabel;
  readonly delayMs: number;
}

/** A peer gave no usable endorsement. The call may still succeed. */
export interface FailedEvent extends CallLabel {
  readonly type: 'failed';
  readonly peer: PeerLabel;
  readonly delayMs: number;
  readonly kind: PeerErrorKind;
  readonly message: string;
}

/**
 * Why a call went through a peer's Gateway service.
 *
 * - `discovery`: discovery refuses this identity or does not answer, or the client's certificate has expired.
 * - `seed-not-listed`: discovery does not list the seed peer.
 * - `unreachable`: peers that the call needs cannot be reached from here.
 * - `policy`: a policy tells one organisation's peers apart.
 * - `too-large`: a peer's reply is larger than gRPC allows.
 * - `turned-away`: a peer that was reached gave no response of its chaincode.
 * - `no-plan`: the peers that we know of cannot serve the call.
 * - `busy`: never given. It stays in the type for programs that name it.
 */
export type HandoverReason =
  'discovery' | 'seed-not-listed' | 'unreachable' | 'policy' | 'too-large' | 'turned-away' | 'no-plan' | 'busy';

/** That the Gateway serves a call in our place, and why. */
export interface Handover {
  readonly reason: HandoverReason;
  readonly message: string;
}

/** The caller has its answer. Each call has exactly one such event. */
export interface CompletedEvent extends CallLabel {
  readonly type: 'completed';
  readonly ok: boolean;
  readonly latencyMs: number;
  /** How many peers had been asked by then, spares included. */
  readonly asked: number;
  /** The peers whose replies were used. Empty after a failure, and as a rule where the Gateway chose them. */
  readonly endorsers: readonly PeerLabel[];
  /** Present if the call went through the Gateway. */
  readonly handedOver?: Handover;
  /** How many hedges its budget held back, if any. */
  readonly hedgesHeld?: number;
  /** After a failure, the gRPC status code and text that the caller was given, and in what the peers' replies differed. */
  readonly error?: { readonly code: number; readonly message: string; readonly differences?: readonly Difference[] };
}

/** A part of a result in which endorsers can differ. Where `reads` do, a peer was behind, and a new proposal may pass. */
export type Difference =
  'reads' | 'writes' | 'results' | 'events' | 'chaincode versions' | 'key-level policies' | 'payloads';

/** A Submit, or a request for a commit status, has ended. Each such call has exactly one. */
export interface SubmissionEvent extends Omit<CallLabel, 'operation'> {
  readonly operation: 'submit' | 'commit-status';
  /** Empty in the status of a transaction that this client has not just submitted. */
  readonly chaincode: string;
  /** Whether an orderer took the transaction, or the status says that it is valid. */
  readonly ok: boolean;
  readonly latencyMs: number;
  /** The gateway peer that answered, or else the last that was asked. Its `mspId` is empty while that is unknown. */
  readonly peer?: PeerLabel;
  /** How many calls to gateway peers followed the first, because that failed or was overdue. */
  readonly failovers: number;
  /** How many further copies of the transaction were sent. */
  readonly resends: number;
  /** How many times a further call was due, and the budget held it back. */
  readonly hedgesHeld: number;
  /** Of a status: Fabric's verdict, such as `VALID` or `MVCC_READ_CONFLICT`, and the transaction's block. */
  readonly validationCode?: string;
  readonly blockNumber?: number;
  /** If the call failed, the gRPC status code and text that the caller was given. */
  readonly error?: { readonly code: number; readonly message: string };
}

/**
 * What is amiss with a peer, gravest first.
 *
 * - `disconnected`: no connection to it can be made.
 * - `silent`: it answers nothing, not even a ping.
 * - `lagging`: its ledger is behind.
 * - `not-listed`: discovery has stopped listing it.
 * - `stalled`: it answers pings, but has long left several proposals unanswered.
 * - `full`: it is at its concurrency limit, or has a long backlog of this client's.
 * - `no-gateway`: it says that it runs no Gateway service.
 * - `submits-late`: the last Submit through it was overdue.
 * - `commits-late`: it has lately committed a transaction well after another gateway peer.
 */
export type PeerTrouble =
  | 'disconnected'
  | 'silent'
  | 'lagging'
  | 'not-listed'
  | 'stalled'
  | 'full'
  | 'no-gateway'
  | 'submits-late'
  | 'commits-late';

/** A peer's gravest trouble in a channel has changed. */
export interface PeerChange {
  readonly channel: string;
  readonly peer: PeerLabel;
  /** As in a snapshot. */
  readonly state: PeerSnapshot['state'];
  readonly cause: PeerTrouble | 'recovered';
  /** The trouble that it had before, if any. */
  readonly previous?: PeerTrouble;
}

/** What a client does for Endorse and Evaluate calls, as plain data without arguments, results or transient data. */
export type ClientEvent = SelectedEvent | RepliedEvent | FailedEvent | CompletedEvent;

/** What a client knows of one peer in one channel. */
export interface PeerSnapshot extends PeerLabel {
  readonly channel: string;
  /** A `lagging` or `unreachable` peer is asked only when the policy cannot be met without it. */
  readonly state: 'ready' | 'connecting' | 'lagging' | 'unreachable';
  /** A moving average of its time to endorse; `undefined` before its first endorsement. */
  readonly latencyMs: number | undefined;
  /** Proposals that it has yet to answer. */
  readonly pending: number;
  /** The ledger height it is known to have reached. */
  readonly height: number | undefined;
  /** Its part, from 0 to 1, of the replies recently used in this channel. */
  readonly share: number;
  /** Proposals sent to it, and those of them that ended without an endorsement. */
  readonly asked: number;
  readonly failed: number;
}
