import { shuffled } from '../core/shuffled';
import type { Strategy } from '../core/strategy';
import { mapFirstRound } from '../operators/internal/mapFirstRound';

/**
 * What Fabric's Gateway does, for comparison: a peer of the caller's organisation endorses first, and then the rest of
 * a random set that meets the policy. There are no spares, so a silent peer holds the request until it times out.
 *
 * @param mspId - The caller's organisation. Its first peer plays the gateway, which prefers itself.
 */
export function gateway(mspId?: string): Strategy {
  return ({ random }) =>
    mapFirstRound((selection) => {
      // Once the first reply is in, the quorum tops up from the candidates in this order.
      const candidates = shuffled(selection.candidates, random);
      const first = selection.candidates.find(({ peer }) => peer.mspId === mspId) ?? candidates[0];
      return { ...selection, candidates, chosen: first ? [first.peer] : [] };
    });
}
