import type { EndorsementError } from './endorsementError';
import type { Replied } from './events';
import type { Peer } from './peer';
import type { EndorsementRequest } from './request';

interface Settled<T> {
  /** The request's position in its stream, from 0. */
  readonly id: number;
  readonly request: EndorsementRequest<T>;
  /** The time from the request's arrival to this outcome. */
  readonly latencyMs: number;
  /** How many peers had been asked by then, spares included. */
  readonly asked: number;
}

/** The outcome of a request whose policy was met. */
export interface Success<T = unknown, V = unknown, P extends Peer = Peer> extends Settled<T> {
  readonly ok: true;
  /** Agreeing replies that Fabric accepts in this order, with none to spare but that of the request's `home`. */
  readonly endorsements: readonly Replied<V, P>[];
}

/** The outcome of a request that was not endorsed. The `reason` of its `error` says why. */
export interface Failure<T = unknown, V = unknown, P extends Peer = Peer> extends Settled<T> {
  readonly ok: false;
  readonly error: EndorsementError<V, P>;
}

/** How a request ended. Every request has exactly one. */
export type Outcome<T = unknown, V = unknown, P extends Peer = Peer> = Success<T, V, P> | Failure<T, V, P>;
