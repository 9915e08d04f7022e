import type { MonoTypeOperatorFunction } from 'rxjs';
import type { Peer } from '../core/peer';
import type { Candidate, Selection } from '../core/selection';
import type { NotInferred } from '../core/plainPeer';
import { shuffled } from '../core/shuffled';
import type { Random } from '../core/strategy';
import { mapFirstRound } from './internal/mapFirstRound';

/** Negative when `a` is the better candidate, as for `Array.prototype.sort`. */
export type CompareCandidates<P extends Peer = Peer> = (a: Candidate<P>, b: Candidate<P>) => number;

/**
 * Sorts the candidates best first. Ties fall at random, so that clients who know the same do not all pick alike.
 *
 * @example
 * const ownFirst: Strategy = ({ random }) =>
 *   pipe(rank((a, b) => Number(b.peer.mspId === 'Org1MSP') - Number(a.peer.mspId === 'Org1MSP'), random), choose(1));
 *
 * @see {@link shuffle}, {@link choose}
 */
export function rank<T, P extends Peer = Peer>(
  compare: CompareCandidates<NotInferred<P>>,
  random: Random,
): MonoTypeOperatorFunction<Selection<T, P>> {
  return mapFirstRound(
    (selection) => ({ ...selection, candidates: shuffled(selection.candidates, random).sort(compare) }),
    compare === byDelay || compare === byEligibleDelay ? 'rank(byDelay)' : 'rank',
  );
}

/** Lowest `delayMs` first. An unknown delay comes before all others, so that new peers get measured. */
export function byDelay(a: Candidate, b: Candidate): number {
  const aMs = a.delayMs ?? -1;
  const bMs = b.delayMs ?? -1;
  return aMs === bMs ? 0 : aMs - bMs;
}

/** OPEN's order: {@link byDelay}, but peers still awaited for the previous request come late, and failed ones last. */
export function byEligibleDelay(a: Candidate, b: Candidate): number {
  return tier(a) - tier(b) || byDelay(a, b);
}

function tier({ previous, delayMs }: Candidate): number {
  if (delayMs === Infinity) {
    return 2;
  }
  return previous === 'awaited' ? 1 : 0;
}
