import type { MonoTypeOperatorFunction } from 'rxjs';
import type { Peer } from '../core/peer';
import type { Selection } from '../core/selection';
import { shuffled } from '../core/shuffled';
import type { Random } from '../core/strategy';
import { mapFirstRound } from './internal/mapFirstRound';

/**
 * Puts the candidates in a random order.
 *
 * @see {@link rank}
 */
export function shuffle<T, P extends Peer = Peer>(random: Random): MonoTypeOperatorFunction<Selection<T, P>> {
  return mapFirstRound(
    (selection) => ({ ...selection, candidates: shuffled(selection.candidates, random) }),
    'shuffle',
  );
}
