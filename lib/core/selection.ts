import type { ResolvedPolicy } from '../policy/policy';
import type { Peer } from './peer';
import type { EndorsementRequest } from './request';

/** A peer that may be asked, with what the operators so far know of it. */
export interface Candidate<P extends Peer = Peer> {
  readonly peer: P;
  /** This client's unanswered calls to the peer. Set by `trackPending` or `forecast`. */
  readonly pending: number;
  /** The peer's part in the previous request. Set by `trackPending`. */
  readonly previous: 'unasked' | 'awaited' | 'answered';
  /** The expected delay: `undefined` if unknown, `Infinity` if it failed. Set by `delayHistory` or `forecast`. */
  readonly delayMs: number | undefined;
  /** The part of `delayMs` that varies from call to call. Set by `forecast`. */
  readonly spreadMs?: number | undefined;
  /** The delay when nothing is amiss with the peer. Set by `forecast`. */
  readonly usualMs?: number | undefined;
  /** The share of the time that it seems to be busy with all clients' calls, from 0 to 1. Set by `forecast`. */
  readonly congestion?: number | undefined;
}

/** A request on its way through a strategy. */
export interface Selection<T = unknown, P extends Peer = Peer> {
  /** The request's position in its stream, from 0. */
  readonly id: number;
  readonly request: EndorsementRequest<T>;
  /** Where the request has a `home`, it also asks for a peer of that organisation. */
  readonly policy: ResolvedPolicy;
  /** When the request arrived, on the scheduler's clock. */
  readonly startedAt: number;
  /** Every peer that may be asked and can count towards the policy, best first once ranked. */
  readonly candidates: readonly Candidate<P>[];
  /** The peers to ask now. */
  readonly chosen: readonly P[];
  /** How many peers the request can afford to ask at once. Set by `budget`. */
  readonly allowance?: number | undefined;
  /** The share of delays' spread that differs between peers for one request, from 0 to 1. Set by `forecast`. */
  readonly independence?: number | undefined;
  /** How much rarer and longer the long delays are than exponential ones, from 1 up. Set by `forecast`. */
  readonly heaviness?: number | undefined;
  /** How many calls for each request the peers seem to have room for. Set by `forecast`. */
  readonly affordable?: number | undefined;
  /** A request has one `first` selection. Later ones add peers to it, and the built-in operators pass them on as they are. */
  readonly round: 'first' | 'hedge' | 'top-up';
}

/** A candidate of which nothing is known yet. */
export function toCandidate(peer: Peer): Candidate {
  return { peer, pending: 0, previous: 'unasked', delayMs: undefined };
}
