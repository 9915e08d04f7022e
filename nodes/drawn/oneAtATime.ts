import {
  concatMap,
  filter,
  ignoreElements,
  merge,
  type MonoTypeOperatorFunction,
  Observable,
  of,
  race,
  take,
} from 'rxjs';
import type { Selection } from '../../lib/index';

/** A message crosses one wire in each turn of the event loop, so this is the longest drawing that stays in step. */
const MAX_WIRES = 32;

/**
 * Holds each selection back until the one before it has been sent. In the library that happens at once, but over
 * wires a burst of requests would all be chosen in ignorance of each other. A message that is dropped or delayed on
 * its way holds the next for a few turns of the event loop only.
 */
export function oneAtATime(asked$: Observable<Selection>): MonoTypeOperatorFunction<Selection> {
  return concatMap((selection) => {
    const sent$ = asked$.pipe(filter(({ id }) => id === selection.id));
    return merge(race(sent$, afterTurns(MAX_WIRES)).pipe(take(1), ignoreElements()), of(selection));
  });
}

function afterTurns(turns: number): Observable<void> {
  return new Observable((subscriber) => {
    let left = turns;
    let immediate = setImmediate(function turn() {
      if (--left > 0) {
        immediate = setImmediate(turn);
      } else {
        subscriber.next();
      }
    });
    return () => clearImmediate(immediate);
  });
}
