// What the nodes read from and write to messages. All of it is plain data, and other properties pass through.
//
// | node        | inputs | outputs                                      |
// | ----------- | ------ | -------------------------------------------- |
// | endorse     | 1      | endorsed, failed                             |
// | pending     | 1      | selections, failed                           |
// | select      | 1      | selections                                   |
// | probe       | 1      | selections                                   |
// | forecast    | 1      | selections                                   |
// | budget      | 1      | selections                                   |
// | spares      | 1      | selections                                   |
// | explore     | 1      | selections                                   |
// | hedge       | 1      | selections, and later their hedges           |
// | replicate   | 1      | calls: wire to quorum, and back to pending   |
// | quorum      | 1      | endorsed, failed, top-ups: wire to replicate |
// | transaction | 1      | succeeded, failed                            |
// | events      | 0      | events                                       |
// | load        | 1      | requests                                     |
// | fault       | 1      | the message, once applied                    |
// | simulate    | 1      | results                                      |
// | stats       | 1      | summary, line chart, bar chart               |
//
// What the network fails leaves by the `failed` output, or goes to Catch when nothing is wired there. A bad message,
// a node that is misconfigured, full or closing always goes to Catch, where `msg.error.code` is the `Reason`.
import type { FaultAction } from './settings';

export type Reason =
  // Always for Catch.
  | 'invalid'
  | 'misconfigured'
  | 'busy'
  | 'cancelled'
  // For the `failed` output. `uncommitted` was ordered and found invalid; `unconfirmed` may or may not be committed.
  | 'unsatisfiable'
  | 'rejected'
  | 'disagreement'
  | 'unavailable'
  | 'uncommitted'
  | 'unconfirmed';

export interface PeerName {
  readonly peer: string;
  readonly mspId: string;
}

export interface Problem {
  readonly reason: Reason;
  readonly message: string;
  /** What became of the peers that were asked. */
  readonly peers: readonly (PeerName & { readonly message: string })[];
}

/** What `endorse` and `pending` read. */
export interface RequestMessage {
  /** `endorse` only. */
  strategy?: string;
  /** Text, or the `{ identities, policy }` form. */
  policy?: string | object;
  /** The names of the only peers that may be asked. */
  peers?: readonly string[];
  /** On Fabric, what to propose in place of the network's defaults. Nothing is submitted. */
  proposal?: { function?: string; arguments?: unknown };
}

/** `msg.endorsement`: set by `endorse`, `pending`, `quorum` and `transaction`, and read by `stats`. */
export interface Endorsement {
  readonly ok: boolean;
  /** The name of the node that took the request, or else its strategy, with a number if another node has that too. */
  readonly source: string;
  /** `drawn` when the operator nodes chose. */
  readonly strategy: string;
  /** For a transaction, the time to endorse or evaluate it, without the wait for its commit. */
  readonly latencyMs: number;
  /** How many peers had been asked by then, spares included. */
  readonly asked: number;
  /** The peers whose replies were used. */
  readonly endorsers: readonly PeerName[];
  /** From `endorse` and `quorum` on Fabric: what the function returned. */
  readonly result?: Uint8Array;
  readonly error?: Problem;
}

export interface CandidateData extends PeerName {
  readonly pending: number;
  readonly previous: 'unasked' | 'awaited' | 'answered';
  /** `null` if unknown, `Infinity` after a failure. */
  readonly delayMs: number | null;
  /** From `forecast`: the part of the delay that varies, the delay when nothing is amiss, and how busy it seems. */
  readonly spreadMs?: number;
  readonly usualMs?: number;
  readonly congestion?: number;
}

/** Which request a message belongs to: a token of the `pending` node that took it, and its number there. */
export interface RequestKey {
  readonly loop: string;
  readonly id: number;
}

/** `msg.selection`, from `pending` to `replicate`. A Function node may reorder `candidates` and set `chosen`. */
export interface SelectionData extends RequestKey {
  readonly round: 'first' | 'hedge' | 'top-up';
  candidates: CandidateData[];
  /** The names of the peers to ask. */
  chosen: string[];
  /** From `budget`: how many peers the request can afford to ask at once. */
  allowance?: number;
}

/** `msg.call`, from `replicate`. `asked` is the request's own message; each answer is a new one with its `topic`. */
export type CallData = RequestKey &
  (
    | { readonly type: 'asked'; readonly peers: readonly PeerName[] }
    | (PeerName & { readonly type: 'replied'; readonly delayMs: number })
    | (PeerName & {
        readonly type: 'failed';
        readonly delayMs: number;
        readonly kind: 'fault' | 'timeout' | 'overloaded' | 'rejected';
        readonly message: string;
      })
  );

/** Why the Gateway serves a call in place of this client. */
export interface HandoverData {
  readonly reason: string;
  readonly message: string;
}

/** `msg.transaction`. The result is in `msg.payload`, which a failure leaves alone. */
export interface TransactionData {
  readonly transactionId: string;
  readonly endorsers: readonly PeerName[];
  /** Present if the call went through a peer's Gateway service, which does not tell its endorsers. */
  readonly handedOver?: HandoverData;
  /** Present if it took several. The other fields are those of the last. */
  readonly attempts?: number;
  /** Once a submitted transaction is in a block: Fabric's verdict, such as `VALID` or `MVCC_READ_CONFLICT`. */
  readonly status?: string;
  readonly blockNumber?: number;
  /** Present if the payload was read as JSON, and a number in it was too long for JavaScript. */
  readonly hasRoundedNumbers?: true;
  readonly error?: Problem;
}

/** `msg.event`, beside the event's name in `msg.topic` and its content in `msg.payload`. */
export interface EventData {
  readonly channel: string;
  readonly contract: string;
  readonly eventName: string;
  readonly transactionId: string;
  readonly blockNumber: number;
  /** Present if the payload was read as JSON, and a number in it was too long for JavaScript. */
  readonly hasRoundedNumbers?: true;
}

/**
 * What `load` reads. It repeats the message that started it, with 0, 1, 2, … as `payload`.
 * `stop`, `off`, `false` and 0 stop it, `toggle` switches, and any other payload starts it afresh.
 */
export interface LoadMessage {
  payload?: unknown;
  /** In place of the node's rate. */
  rate?: number | string;
}

/** `msg.fault`, from `fault`. */
export interface FaultData {
  readonly action: FaultAction;
  readonly peers: readonly string[];
}

/** What `simulate` reads. It runs one scenario at a time; `msg.payload` becomes what `simulate --json` prints. */
export interface SimulateMessage {
  /** Scenario keys that replace the scenario's own and any sweep over them, such as `{ load: 0.9 }`. */
  overrides?: Record<string, unknown>;
  /** If set, cancels the run and those waiting. */
  reset?: unknown;
}

/**
 * `msg.payload` on the first output of `stats`, with the series in `msg.topic`. The second output has the chosen
 * figure as `payload`, and the third one {@link ShareBar} for each series and peer. `msg.reset` empties the window.
 */
export interface StatsData {
  readonly count: number;
  readonly failed: number;
  readonly perSecond: number;
  readonly requestsPerTransaction: number;
  /** Of the successes; `null` without any. */
  readonly meanMs: number | null;
  readonly p50Ms: number | null;
  readonly p95Ms: number | null;
  readonly p99Ms: number | null;
  /** Each peer's part, from 0 to 1, of the endorsements used. */
  readonly shares: readonly { readonly peer: string; readonly share: number }[];
}

export interface ShareBar {
  readonly series: string;
  /** The peer. */
  readonly x: string;
  /** Its share. */
  readonly y: number;
}
