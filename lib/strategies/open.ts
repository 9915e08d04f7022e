import { pipe } from 'rxjs';
import { choose, half } from '../operators/choose';
import { delayHistory } from '../operators/delayHistory';
import { probe } from '../operators/probe';
import { byEligibleDelay, rank } from '../operators/rank';
import type { Selection } from '../core/selection';
import type { Strategy } from '../core/strategy';
import { trackPending } from '../operators/trackPending';

/** Every candidate for the first request, to measure them all, and half of them from then on. */
export function allThenHalf(selection: Selection, index: number): number {
  return index === 0 ? selection.candidates.length : half(selection);
}

/**
 * OPEN, from Lotfimahyari and Giaccone's "Optimal endorsement for network-wide distributed blockchains": asks the
 * half of the peers that were fastest last time, passing over those still awaited, with the slowest swapped for a probe.
 */
export const open: Strategy = (context) =>
  pipe(
    trackPending(context),
    delayHistory(context),
    rank(byEligibleDelay, context.random),
    choose(allThenHalf),
    probe(context.random),
  );
