import type { Peer } from './peer';
import type { PeerError } from './peerError';
import type { Selection } from './selection';
import type { Reply } from './transport';

/** The chosen peers of a selection are being called. */
export interface Asked<T = unknown, P extends Peer = Peer> {
  readonly type: 'asked';
  readonly id: number;
  readonly selection: Selection<T, P>;
}

/** A peer endorsed request `id`, `delayMs` after it was called. */
export interface Replied<V = unknown, P extends Peer = Peer> {
  readonly type: 'replied';
  readonly id: number;
  readonly peer: P;
  readonly delayMs: number;
  readonly reply: Reply<V>;
}

/** A call for request `id` ended without an endorsement, `delayMs` after it was made. */
export interface CallFailed<P extends Peer = Peer> {
  readonly type: 'failed';
  readonly id: number;
  readonly peer: P;
  readonly delayMs: number;
  readonly error: PeerError;
  /**
   * Set if `cancelLosers` ended the call, with an error of the kind `timeout`. The peer has done nothing wrong: all that
   * is known is that it needed more than `delayMs`.
   */
  readonly cancelled?: boolean;
}

/** How a call ended. Every call has exactly one answer. */
export type Answer<V = unknown, P extends Peer = Peer> = Replied<V, P> | CallFailed<P>;

/** What `replicate` emits and `quorum` takes. */
export type CallEvent<T = unknown, V = unknown, P extends Peer = Peer> = Asked<T, P> | Answer<V, P>;

export function isCancelled(answer: Answer): boolean {
  return answer.type === 'failed' && answer.cancelled === true;
}
