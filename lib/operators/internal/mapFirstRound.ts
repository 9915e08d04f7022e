import { defer, map, type MonoTypeOperatorFunction } from 'rxjs';
import type { Selection } from '../../core/selection';

/**
 * A `map` over the `first` selections, whose `index` therefore counts requests. Hedges and top-ups pass untouched:
 * their peers are chosen already, and their request has been counted.
 */
export function mapFirstRound<T>(
  project: (selection: Selection<T>, index: number) => Selection<T>,
): MonoTypeOperatorFunction<Selection<T>> {
  return (selections$) =>
    defer(() => {
      let index = 0;
      return selections$.pipe(
        map((selection) => (selection.round === 'first' ? project(selection, index++) : selection)),
      );
    });
}
