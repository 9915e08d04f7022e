import type { EndorsementError } from './endorsementError';
import type { Replied } from './events';
import type { EndorsementRequest } from './request';

interface Settled<T> {
  readonly id: number;
  readonly request: EndorsementRequest<T>;
  readonly latencyMs: number;
  /** How many peers had been asked by then, spares included. */
  readonly asked: number;
}

export interface Success<T = unknown, V = unknown> extends Settled<T> {
  readonly ok: true;
  /** Agreeing replies that Fabric accepts in this order, with none to spare but that of the request's `home`. */
  readonly endorsements: readonly Replied<V>[];
}

export interface Failure<T = unknown, V = unknown> extends Settled<T> {
  readonly ok: false;
  readonly error: EndorsementError<V>;
}

/** How a request ended. Every request has exactly one. */
export type Outcome<T = unknown, V = unknown> = Success<T, V> | Failure<T, V>;
