import type { Peer } from '../core/peer';
import type { Random } from '../core/strategy';
import type { ResolvedPolicy } from '../policy/policy';

/** A distribution of times in ms: given a random source, returns a function that draws from it. */
export type Distribution = (random: Random) => () => number;

/** A peer of the simulated network: a FIFO queue before one or more cores. */
export interface PeerSetup extends Peer {
  readonly cores: number;
  readonly computation: Distribution;
  /** The mean of `computation`. */
  readonly meanMs: number;
  /** Poisson requests per ms from clients outside the study. */
  readonly backgroundPerMs: number;
}

/**
 * From `fromMs` until `toMs`, or for good:
 * - `hang`: the peer accepts calls and does no work, then carries on.
 * - `crash`: it drops its work, and calls fail after a round trip.
 * - `slow`: computation takes `factor` times as long, and replies `addMs` longer.
 * - `lag`: it answers from an old ledger, and so agrees only with other lagging peers.
 */
export interface Fault {
  readonly kind: 'hang' | 'crash' | 'slow' | 'lag';
  /** The peer's id. */
  readonly peer: string;
  readonly fromMs: number;
  readonly toMs?: number;
  readonly factor?: number;
  readonly addMs?: number;
}

/** The simulated peers, their distances from the clients, and the faults that befall them. */
export interface NetworkSetup {
  readonly peers: readonly PeerSetup[];
  /** The one-way delay between a client and a peer, both counted from 0. */
  readonly delayMs: (client: number, peer: number) => number;
  /** The mean of an exponential extra delay on each one-way trip. */
  readonly jitterMs: number;
  /** The share of computation time, from 0 to 1, that is the transaction's own and so the same on every peer. */
  readonly sharedFraction: number;
  readonly faults: readonly Fault[];
  /**
   * What clients learn from the channel's ledger. It shows every endorsed transaction if they are `committed`, the
   * default; none if they are `uncommitted`, as queries are; and nothing at all if it is `unreadable`.
   */
  readonly ledger?: 'committed' | 'uncommitted' | 'unreadable' | undefined;
}

/** Poisson arrivals over all clients. With `squareWave`, they come only in the first `duty` of each period. */
export interface Arrivals {
  readonly perMs: number;
  readonly squareWave?: { readonly periodMs: number; readonly duty: number };
}

/** A scenario with every default, preset and file resolved: all that one run needs. */
export interface Setup extends NetworkSetup {
  readonly seed: number;
  readonly transactions: number;
  /** The share of the transactions, from the start, left out of the statistics. */
  readonly warmUp: number;
  readonly clients: number;
  /** Named sets of clients, counted from 0, that get statistics of their own. */
  readonly clientGroups: Readonly<Record<string, readonly number[]>>;
  /** The order in which clients take their random draws. Default: by number. */
  readonly clientOrder?: readonly number[];
  /** The id of each client's gateway peer, whose organisation is the client's own. Default: the organisations in turn. */
  readonly gateways?: readonly string[];
  /** Whether a peer of the client's own organisation must be among the endorsers. */
  readonly homeMustEndorse?: boolean | undefined;
  /** The client's own time for each transaction, which is added to its latency. */
  readonly overheadMs?: number | undefined;
  /** What strategies are told that a call costs the client. */
  readonly callCostMs?: number | undefined;
  readonly policy: ResolvedPolicy;
  readonly arrivals: Arrivals;
  /** The arrival rate times the mean computation time: what RND-load is told. */
  readonly load: number;
  readonly timeoutMs: number;
}
