import type { Observable } from 'rxjs';
import type { ResolvedPolicy } from '../policy/policy';
import type { Peer } from './peer';
import type { PeerError } from './peerError';
import type { EndorsementRequest } from './request';

/** A peer's endorsement of a request. */
export interface Reply<V = unknown> {
  readonly value: V;
  /** Replies count together only when their digests are equal. Replies without one all agree. */
  readonly digest?: string;
  /** The policy that this result must meet, where running the request revealed one. Replaces the request's. */
  readonly policy?: ResolvedPolicy;
  /** Who else may be asked for this result, where running the request revealed that. */
  readonly peers?: (peer: Peer) => boolean;
}

/** What a transport can ask `endorse` about the request that a call belongs to. */
export interface RequestView {
  /** Whether the request has its outcome, so that the call's answer serves only to learn from. */
  isSettled(): boolean;
  /** Whether the request loses nothing if this peer's call fails so, counting only on others that pass the test. */
  canDoWithout(peer: Peer, failure: PeerError, isFit: (other: Peer) => boolean): boolean;
}

/**
 * The only way to a peer. The first value is its reply. An error is its failure: a `PeerError` says of which kind,
 * and any other error is a `fault`. Unsubscribing abandons the call.
 */
export type Transport<T = unknown, V = unknown> = (peer: Peer, request: EndorsementRequest<T>) => Observable<Reply<V>>;

/** A transport that `endorse` also tells how the request stands. */
export type InformedTransport<T, V> = (
  peer: Peer,
  request: EndorsementRequest<T>,
  view?: RequestView,
) => Observable<Reply<V>>;
