import type { Peer } from '../../core/peer';

/** `chosen` with `newcomer` in place of the worst peer that is not `needed`, if there is one. */
export function replaceSpare(chosen: readonly Peer[], needed: readonly Peer[], newcomer: Peer): Peer[] | undefined {
  const spare = chosen.findLast((peer) => !needed.includes(peer));
  return spare && [...chosen.filter((peer) => peer !== spare), newcomer];
}
