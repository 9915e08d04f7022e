import { defer, map, type MonoTypeOperatorFunction } from 'rxjs';
import type { OperatorName } from '../../core/operatorOrder';
import type { Peer } from '../../core/peer';
import type { Selection } from '../../core/selection';
import { noteOperator } from './orderTrace';

/**
 * A `map` over the `first` selections, whose `index` therefore counts requests. Hedges and top-ups pass untouched:
 * their peers are chosen already, and their request has been counted.
 *
 * @param project - May only pass on peers that it was given, so that they keep their type.
 * @param name - The public operator that it makes, whose place in the strategy is then checked.
 */
export function mapFirstRound<T, P extends Peer = Peer>(
  project: (selection: Selection<T, P>, index: number) => Selection<T>,
  name?: OperatorName,
): MonoTypeOperatorFunction<Selection<T, P>> {
  return (selections$) =>
    defer(() => {
      let index = 0;
      return selections$.pipe(
        map((selection) => {
          if (selection.round !== 'first') {
            return selection;
          }
          const made = project(selection, index++) as Selection<T, P>;
          if (name) {
            noteOperator(name, selection, made);
          }
          return made;
        }),
      );
    });
}
