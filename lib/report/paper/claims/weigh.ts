import { measured, percent } from '../../format';
import { extent } from '../../plots/scales';
import type { Finding } from './claim';
import { type Estimate, isFigure } from './estimate';
import { type Expectation, rangeText, standingOf, verdictOf } from './expectation';

/** One of the settings that a claim covers. */
export interface Case extends Estimate {
  readonly label?: string;
}

export interface Quantity {
  readonly name: string;
  /** Follows a number directly, so it brings its own space. */
  readonly unit: string;
}

/** Holds our cases against what the paper leads one to expect, and says where they part. */
export function weigh(quantity: Quantity, cases: readonly Case[], expected: Expectation): Finding {
  const standings = cases.map((each) => standingOf(each, expected));
  const failing = cases.filter((_, index) => standings[index] === 'fails');
  const distance = ({ value }: Case): number => Math.max(expected.least - value, value - expected.most) || Infinity;
  const [furthest] = failing.toSorted((a, b) => distance(b) - distance(a));
  const count = (standing: string): number => standings.filter((each) => each === standing).length;

  const tally = [
    `Holds in ${count('holds')} of ${cases.length} cases`,
    failing.length > 0 && `fails in ${failing.length}`,
    count('open') > 0 && `${count('open')} within noise`,
  ];
  const worst = furthest ? ` Furthest: ${valueText([furthest], quantity.unit)} (${furthest.label ?? ''}).` : '';
  return {
    paper: expected.words,
    test: `${quantity.name}: ${rangeText(expected, quantity.unit)}`,
    ours: valueText(cases, quantity.unit),
    detail: cases.length > 1 ? `${tally.filter(Boolean).join(', ')}.${worst}` : offsetText(cases[0], expected),
    verdict: verdictOf(standings),
  };
}

function offsetText(only: Case | undefined, { target }: Expectation): string | undefined {
  const offset = (only?.value ?? NaN) / (target ?? NaN) - 1;
  if (!Number.isFinite(offset) || offset === 0) return undefined;
  return `${percent(Math.abs(offset))} ${offset > 0 ? 'above' : 'below'} the paper’s.`;
}

function valueText(cases: readonly Case[], unit: string): string {
  const steady = cases.filter(isFigure);
  const [only] = steady;
  if (!only) return 'no steady figure';
  const [least, most] = extent(steady.map(({ value }) => value)).map(measured);
  const margin = steady.length === 1 && only.margin > 0 && only.margin < Infinity;
  const range =
    least === most ? `${least}${margin ? ` ± ${Number(only.margin.toPrecision(2))}` : ''}` : `${least} to ${most}`;
  return `${range}${unit}${steady.length < cases.length ? ', or overloaded' : ''}`;
}
