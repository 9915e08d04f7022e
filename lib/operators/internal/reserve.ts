import { countsTowards } from '../../policy/search/principals';
import type { Peer } from '../../core/peer';
import { type EndorsementRequest, mayAsk } from '../../core/request';
import { type Candidate, toCandidate } from '../../core/selection';
import type { RequestProgress } from './requestProgress';

/**
 * The candidates that could still be asked for a request, best first. Given the peers known now, it drops those that
 * have left, and appends those that have joined or that a reply has made relevant.
 */
export function reserveOf<T, V>(
  progress: RequestProgress<T, V>,
  ranked: readonly Candidate[],
  current?: readonly Peer[],
): Candidate[] {
  const { request, policy } = progress.selection;
  const policies = [policy, ...progress.groups.map((group) => group.policy)];
  return (current ? updated(ranked, current) : ranked).filter(
    ({ peer }) =>
      !progress.hasAsked(peer) && policies.some((each) => countsTowards(each, peer)) && allows(request, peer),
  );
}

function updated(ranked: readonly Candidate[], current: readonly Peer[]): Candidate[] {
  const unranked = new Map(current.map((peer) => [peer.id, peer]));
  const staying = ranked.flatMap((candidate) => {
    const peer = unranked.get(candidate.peer.id);
    unranked.delete(candidate.peer.id);
    return peer ? [{ ...candidate, peer }] : [];
  });
  return [...staying, ...[...unranked.values()].map(toCandidate)];
}

/** In mid-request, a predicate that throws counts as a no: it must neither leak the request nor end the stream. */
export function allows(request: EndorsementRequest, peer: Peer): boolean {
  try {
    return mayAsk(request, peer);
  } catch {
    return false;
  }
}
