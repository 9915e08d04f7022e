import type { Policy } from '../policy/policy';
import type { Peer } from './peer';
import type { PeerError } from './peerError';
import { asGiven } from './plainPeer';
import { checkTimeout } from './timers';

/**
 * How readily a peer is asked.
 *
 * - `preferred`: the strategy chooses among these.
 * - `standby`: for hedges, and where the preferred peers fall short.
 * - `doubtful`, and after that `down`: only where the policy cannot be met without it.
 */
export type Standing = 'preferred' | 'standby' | 'doubtful' | 'down';

/** The organisation that must take part in a request's result, as the Gateway's own does in Fabric. */
export interface Home {
  readonly mspId: string;
  /** Lets the others decide once each of its peers has failed in a way that passes this test, or if it has none. */
  readonly excusedBy?: ((failure: PeerError) => boolean) | undefined;
  /** Nobody else sees the request until it has replied, and then only the organisations that the policy needs. */
  readonly confidential?: boolean | undefined;
}

/** One transaction to be endorsed. */
export interface EndorsementRequest<T = unknown> {
  /** What the transport sends. No operator reads it. */
  readonly payload: T;
  /** Takes the place of the stream's policy for this request. */
  readonly policy?: Policy | string;
  /**
   * Narrows who may see this request, spares, probes and top-ups included. A predicate is consulted again before
   * every further peer is asked.
   */
  readonly peers?: readonly string[] | ((peer: Peer) => boolean);
  /** Consulted before every further peer is asked. By default all are `preferred`. */
  readonly standing?: (peer: Peer) => Standing;
  /** A result counts only if a peer of this organisation gives it too, and fails once all of them have failed. */
  readonly home?: Home | undefined;
  /** How many peers must reject the request before it fails. Defaults to 2, so that one odd peer cannot veto. */
  readonly rejectionLimit?: number;
  /** Before it fails, wait for every call and try each peer of an organisation that failed, so that the error names them all. */
  readonly exhaustive?: boolean;
  /** How long each call for this request may take, in place of the stream's `timeoutMs`. */
  readonly timeoutMs?: number | undefined;
  /** Aborting ends the request as `cancelled`. Calls already made run on, unless the stream has `cancelLosers`. */
  readonly signal?: AbortSignal;
}

/** Refuses at the start what would otherwise throw in mid-request, or show the request to peers that it bars. */
export function checkRequest(request: unknown): void {
  if (typeof request !== 'object' || request === null) {
    throw new TypeError('A request must be an object: { payload }');
  }
  const { peers, standing, home, timeoutMs, signal } = request as EndorsementRequest;
  if (peers && typeof peers !== 'function' && !Array.isArray(peers)) {
    throw new TypeError("A request's peers must be a list of ids, or a predicate");
  }
  if (standing && typeof standing !== 'function') {
    throw new TypeError("A request's standing must be a function of a peer");
  }
  if (home && typeof home.mspId !== 'string') {
    throw new TypeError("A request's home must be an object: { mspId }");
  }
  checkTimeout("A request's timeoutMs", timeoutMs);
  if (signal && typeof signal.addEventListener !== 'function') {
    throw new TypeError("A request's signal must be an AbortSignal");
  }
}

export function mayAsk({ peers }: EndorsementRequest, peer: Peer): boolean {
  if (!peers) {
    return true;
  }
  return typeof peers === 'function' ? peers(asGiven(peer)) : peers.includes(peer.id);
}
