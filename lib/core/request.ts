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

/** Refuses at the start what would otherwise throw in mid-request, or show the request to peers that it bars. */
export function checkRequest(request: unknown): void {
  if (typeof request !== 'object' || request === null) {
    throw new TypeError('A request must be an object: { payload }');
  }
  const { peers, signal } = request as EndorsementRequest;
  if (peers && typeof peers !== 'function' && !Array.isArray(peers)) {
    throw new TypeError("A request's peers must be a list of ids, or a predicate");
  }
  if (signal && typeof signal.addEventListener !== 'function') {
    throw new TypeError("A request's signal must be an AbortSignal");
  }
}

export function mayAsk({ peers }: EndorsementRequest, peer: Peer): boolean {
  if (!peers) {
    return true;
  }
  return typeof peers === 'function' ? peers(peer) : peers.includes(peer.id);
}
