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
  /** After a failure, the gRPC status code and text that the caller was given. */
  readonly error?: { readonly code: number; readonly message: string };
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
