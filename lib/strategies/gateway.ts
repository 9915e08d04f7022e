import { map, pipe } from 'rxjs';
import { shuffle } from '../operators/rank';
import type { Strategy } from '../operators/strategy';

/**
 * What Fabric's Gateway does, for comparison: a peer of the caller's organisation endorses first, and then the rest of
 * a random set that meets the policy. There are no spares, so a silent peer holds the request until it times out.
 *
 * @param mspId - The caller's organisation. Its first peer plays the gateway, which prefers itself.
 */
export function gateway(mspId?: string): Strategy {
  return ({ random }) =>
    pipe(
      map((selection) => {
        const own = selection.candidates.find(({ peer }) => peer.mspId === mspId);
        return { ...selection, chosen: own ? [own.peer] : [] };
      }),
      // The quorum tops up from the shuffled candidates once the first reply is in.
      shuffle(random),
      map((selection) => {
        const first = selection.chosen[0] ?? selection.candidates[0]?.peer;
        return { ...selection, chosen: first ? [first] : [] };
      }),
    );
}
