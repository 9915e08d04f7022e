import { map, type MonoTypeOperatorFunction } from 'rxjs';
import { type Selection, withCandidates } from '../core/selection';
import { shuffled } from '../core/shuffled';
import type { Random } from '../core/strategy';

/**
 * Puts the candidates in a random order.
 *
 * @see {@link rank}
 */
export function shuffle<T>(random: Random): MonoTypeOperatorFunction<Selection<T>> {
  return map((selection) => withCandidates(selection, shuffled(selection.candidates, random)));
}
