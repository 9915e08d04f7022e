import type { Policy } from '../policy/policy';
import type { Peer } from './peer';

/** One transaction to be endorsed. */
export interface EndorsementRequest<T = unknown> {
  /** What the transport sends. No operator reads it. */
  readonly payload: T;
  /** Takes the place of the stream's policy for this request. */
  readonly policy?: Policy | string;
  /**
   * Narrows who may see this request, spares, probes and replacements included. A predicate is consulted again
   * before every further peer is asked.
   */
  readonly peers?: readonly string[] | ((peer: Peer) => boolean);
  /** How many peers must reject the request before it fails. Defaults to 2, so that one odd peer cannot veto. */
  readonly rejectionLimit?: number;
  /** Aborting ends the request as `cancelled`. Calls already made run on, since real peers finish them anyway. */
  readonly signal?: AbortSignal;
}

export function mayAsk({ peers }: EndorsementRequest, peer: Peer): boolean {
  if (!peers) {
    return true;
  }
  return typeof peers === 'function' ? peers(peer) : peers.includes(peer.id);
}
