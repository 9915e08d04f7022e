import { map, type MonoTypeOperatorFunction } from 'rxjs';
import { type Candidate, type Selection, withCandidates } from '../core/selection';
import { shuffled } from '../core/shuffled';
import type { Random } from '../core/strategy';

/** Negative when `a` is the better candidate, as for `Array.prototype.sort`. */
export type CompareCandidates = (a: Candidate, b: Candidate) => number;

/** Up to this length an insertion sort is several times quicker than the built-in one. */
const SHORT_LIST = 24;

/**
 * Sorts the candidates best first. Ties fall at random, so that clients who know the same do not all pick alike.
 *
 * @example
 * const ownFirst: Strategy = ({ random }) =>
 *   pipe(rank((a, b) => Number(b.peer.mspId === 'Org1MSP') - Number(a.peer.mspId === 'Org1MSP'), random), choose(1));
 *
 * @see {@link shuffle}, {@link choose}
 */
export function rank<T>(compare: CompareCandidates, random: Random): MonoTypeOperatorFunction<Selection<T>> {
  return map((selection) => withCandidates(selection, sort(shuffled(selection.candidates, random), compare)));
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

function sort<E>(items: E[], compare: (a: E, b: E) => number): E[] {
  if (items.length > SHORT_LIST) {
    return items.sort(compare);
  }
  for (let next = 1; next < items.length; next++) {
    const item = items[next] as E;
    let slot = next;
    for (; slot > 0 && compare(item, items[slot - 1] as E) < 0; slot--) {
      items[slot] = items[slot - 1] as E;
    }
    items[slot] = item;
  }
  return items;
}
