import { map } from 'rxjs';
import type { PeerCount } from '../operators/choose';
import type { Peer } from '../core/peer';
import { shuffled } from '../core/shuffled';
import type { EndorsementRequest } from '../core/request';
import type { Strategy } from '../core/strategy';
import { peersOf } from '../operators/internal/requestProgress';
import { minimalSubset } from '../policy/search/minimalSubset';

/** The moment at which a peer's reply to a request would come. */
export type Oracle = (peer: Peer, request: EndorsementRequest) => number;

/**
 * The paper's OOD: asks the peers that will meet the policy first, and sends the rest of its `count` requests to the
 * slowest, to keep the fast ones free. It is greedy and no lower bound, since those spares clog peers near to others.
 */
export function ood(oracle: Oracle, count: PeerCount): Strategy {
  return ({ random }) =>
    map((selection, index) => {
      const candidates = shuffled(selection.candidates, random)
        .map((candidate) => ({ candidate, repliesAt: oracle(candidate.peer, selection.request) }))
        .sort((a, b) => (a.repliesAt === b.repliesAt ? 0 : a.repliesAt - b.repliesAt))
        .map(({ candidate }) => candidate);
      const ranked = peersOf(candidates);
      const needed = minimalSubset(selection.policy, ranked) ?? [];
      const slowestFirst = ranked.filter((peer) => !needed.includes(peer)).reverse();
      const spares = slowestFirst.slice(0, Math.max(0, count(selection, index) - needed.length));
      return { ...selection, candidates, chosen: [...needed, ...spares] };
    });
}
