import type { Peer } from '../../core/peer';
import type { Selection } from '../../core/selection';
import { minimalSubset } from '../../policy/search/minimalSubset';

/** Why a peer was asked to run a proposal. */
export type ExecutionReason = 'needed' | 'spare' | 'hedge' | 'top-up';

/** One peer's run of one proposal. */
export interface Execution {
  readonly peer: Peer;
  readonly reason: ExecutionReason;
}

/** Strategies do not mark their spares, but put their best peers first. So a spare is one that the policy is met without. */
export function executionsOf({ round, policy, chosen }: Selection): Execution[] {
  if (round !== 'first') {
    return chosen.map((peer) => ({ peer, reason: round }));
  }
  const needed = minimalSubset(policy, chosen) ?? chosen;
  return chosen.map((peer) => ({ peer, reason: needed.includes(peer) ? 'needed' : 'spare' }));
}
