import type { Observable } from 'rxjs';
import type { ResolvedPolicy } from '../policy/policy';
import type { Peer } from './peer';
import type { EndorsementRequest } from './request';

/** A peer's endorsement of a request. */
export interface Reply<V = unknown> {
  readonly value: V;
  /** Replies count together only when their digests are equal. Replies without one all agree. */
  readonly digest?: string;
  /** The policy that this result must meet, where running the request revealed one. Replaces the request's. */
  readonly policy?: ResolvedPolicy;
}

/**
 * The only way to a peer. The first value is its reply. An error is its failure: a `PeerError` says of which kind,
 * and any other error is a `fault`. Unsubscribing abandons the call.
 */
export type Transport<T = unknown, V = unknown> = (peer: Peer, request: EndorsementRequest<T>) => Observable<Reply<V>>;
