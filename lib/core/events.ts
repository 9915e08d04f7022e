import type { Peer } from './peer';
import type { PeerError } from './peerError';
import type { Selection } from './selection';
import type { Reply } from './transport';

/** The chosen peers of a selection are being called. */
export interface Asked<T = unknown> {
  readonly type: 'asked';
  readonly id: number;
  readonly selection: Selection<T>;
}

/** A peer endorsed request `id`, `delayMs` after it was called. */
export interface Replied<V = unknown> {
  readonly type: 'replied';
  readonly id: number;
  readonly peer: Peer;
  readonly delayMs: number;
  readonly reply: Reply<V>;
}

/** A call for request `id` ended without an endorsement, `delayMs` after it was made. */
export interface CallFailed {
  readonly type: 'failed';
  readonly id: number;
  readonly peer: Peer;
  readonly delayMs: number;
  readonly error: PeerError;
}

/** How a call ended. Every call has exactly one answer. */
export type Answer<V = unknown> = Replied<V> | CallFailed;

/** What `replicate` emits and `quorum` takes. */
export type CallEvent<T = unknown, V = unknown> = Asked<T> | Answer<V>;
