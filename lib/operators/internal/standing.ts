import type { Peer } from '../../core/peer';
import { asGiven } from '../../core/plainPeer';
import type { EndorsementRequest, Standing } from '../../core/request';
import type { ResolvedPolicy } from '../../policy/policy';
import { minimalSubset } from '../../policy/search/minimalSubset';

const ORDER: readonly Standing[] = ['preferred', 'standby', 'doubtful', 'down'];

/** A peer's standing as a number, the best being 0. In mid-request, a function that throws must not end the stream. */
export function rankOf({ standing }: EndorsementRequest, peer: Peer): number {
  try {
    return standing ? Math.max(0, ORDER.indexOf(standing(asGiven(peer)))) : 0;
  } catch {
    return ORDER.length;
  }
}

export function standsAtLeast(standing: Standing, request: EndorsementRequest, peer: Peer): boolean {
  return rankOf(request, peer) <= ORDER.indexOf(standing);
}

/**
 * The peers that a strategy may choose among: the preferred ones and, if those fall short, the standbys of the other
 * organisations and as few more as it takes.
 */
export function inGoodStanding(request: EndorsementRequest, policy: ResolvedPolicy, peers: readonly Peer[]): Peer[] {
  const preferred = peers.filter((peer) => standsAtLeast('preferred', request, peer));
  if (preferred.length === peers.length || minimalSubset(policy, preferred)) {
    return preferred;
  }
  const covered = new Set(preferred.map(({ mspId }) => mspId));
  const bestFirst = peers.toSorted((a, b) => rankOf(request, a) - rankOf(request, b));
  const included = new Set([...preferred, ...(minimalSubset(policy, bestFirst) ?? peers)]);
  return peers.filter(
    (peer) => included.has(peer) || (!covered.has(peer.mspId) && standsAtLeast('standby', request, peer)),
  );
}
