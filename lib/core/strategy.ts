import type { Observable, OperatorFunction, SchedulerLike } from 'rxjs';
import type { Answer } from './events';
import type { Outcome } from './outcome';
import type { Peer } from './peer';
import type { PlainPeer } from './plainPeer';
import type { Selection } from './selection';

/** A source of uniform numbers in [0, 1), like `Math.random`. */
export type Random = () => number;

/** Everything a strategy may know: what this client sent and heard, what the ledger shows, a clock and a random source. */
export interface StrategyContext<P extends Peer = Peer> {
  /** Each selection as its peers are called, hedges and top-ups included. */
  readonly asked$: Observable<Selection<unknown, P>>;
  /** The end of every call, also those that end after their request has its outcome. */
  readonly replies$: Observable<Answer<unknown, P>>;
  readonly outcomes$: Observable<Outcome<unknown, unknown, P>>;
  readonly scheduler: SchedulerLike;
  readonly random: Random;
  /** The client's own processor time for one call, where that is worth counting. */
  readonly callCostMs?: number | undefined;
  /** Whether this process has no processor time to spare, where that can be known. */
  readonly isSaturated?: (() => boolean) | undefined;
  /**
   * How many transactions a second all of the channel's clients make together, this one too, as the ledger last showed.
   * It gives `undefined` while that is not known.
   */
  readonly channelRate?: (() => number | undefined) | undefined;
  /** How many clients like this one share the peers, where the user has said. */
  readonly clients?: number | undefined;
  /** To be told when a hedge for this request is due, and a budget holds it back. */
  readonly onHedgeHeld?: ((selection: Selection) => void) | undefined;
  /** The peers known now, where they can change. It gives the same list until they do. */
  readonly currentPeers?: (() => readonly P[]) | undefined;
}

/**
 * Decides whom to ask. It must emit each selection it receives, with `chosen` filled in, and may emit further
 * selections for the same request to ask more peers.
 *
 * @typeParam P - Your own type of peer, for a strategy that reads its fields.
 */
export type Strategy<P extends PlainPeer = Peer> = (
  context: StrategyContext<P & Peer>,
) => OperatorFunction<Selection<unknown, P & Peer>, Selection>;
