import { listed } from '../../format';
import { type Axis, axesOf, type Evidence, type Filter, type Observation, settingText, valuesOf } from '../evidence';
import type { Claim } from './claim';
import { meanOf, quotient } from './estimate';
import type { Expectation } from './expectation';
import { type Case, weigh } from './weigh';

/** A claim about the mean latency of each run in `where`, divided by that of the runs that differ from it by `against`. */
export function compare(says: string, where: Filter, against: Filter, expected: Expectation): Claim {
  const quantity = { name: ratioName(where, against), unit: '×' };
  const judge: Claim['judge'] = (evidence) => {
    const cases = evidence.where(where).flatMap((run) => ratios(evidence, run, where, against));
    return weigh(quantity, cases, expected);
  };
  return { says, judge };
}

/** A claim about how the ratio that {@link compare} takes changes, between `where` and `elsewhere`. */
export function compareRatios(
  says: string,
  where: Filter,
  against: Filter,
  elsewhere: Filter,
  expected: Expectation,
): Claim {
  const quantity = { name: `(${ratioName(where, against)}), ${ratioName(where, elsewhere)}`, unit: '×' };
  const judge: Claim['judge'] = (evidence) => {
    const ratio = (run: Observation): Case => quotient(meanOf(run), meanOf(evidence.one({ ...run.at, ...against })));
    const cases = evidence.where(where).flatMap((run) =>
      evidence.where({ ...run.at, ...elsewhere }).map((other) => ({
        ...quotient(ratio(run), ratio(other)),
        label: caseLabel(run, where, other, elsewhere),
      })),
    );
    return weigh(quantity, cases, expected);
  };
  return { says, judge };
}

/** A claim about a figure of each run in `where`. */
export function measure(
  says: string,
  where: Filter,
  figure: { readonly name: string; readonly unit: string; readonly of: (run: Observation, evidence: Evidence) => Case },
  expected: Expectation,
): Claim {
  const judge: Claim['judge'] = (evidence) => {
    const cases = evidence.where(where).map((run) => ({ ...figure.of(run, evidence), label: runLabel(run, where) }));
    return weigh(figure, cases, expected);
  };
  return { says, judge };
}

export const MEAN_LATENCY = { name: 'Mean latency', unit: ' ms', of: meanOf };

export const PEERS_ASKED = {
  name: 'Requests per transaction',
  unit: '',
  of: ({ result }: Observation): Case => ({ value: result.requestsPerTransaction, margin: 0 }),
};

/** Names a run by the settings that `where` leaves open. */
export function runLabel({ at }: Observation, where: Filter): string {
  return axesOf(at)
    .filter((axis) => valuesOf(where, axis).length !== 1 && at[axis] !== 'all')
    .map((axis) => settingText(axis, at[axis] ?? ''))
    .join(', ');
}

function ratios(evidence: Evidence, run: Observation, where: Filter, against: Filter): Case[] {
  return evidence.where({ ...run.at, ...against }).map((other) => ({
    ...quotient(meanOf(run), meanOf(other)),
    label: caseLabel(run, where, other, against),
  }));
}

function caseLabel(run: Observation, where: Filter, other: Observation, against: Filter): string {
  const open = axesOf(against).filter((axis) => valuesOf(against, axis).length > 1);
  const others = open.map((axis) => `against ${settingText(axis, other.at[axis] ?? '')}`);
  return [runLabel(run, where), ...others].filter(Boolean).join(', ');
}

function ratioName(where: Filter, against: Filter): string {
  const side = (filter: Filter): string =>
    axesOf(against)
      .map((axis) => sideText(axis, filter))
      .filter(Boolean)
      .join(', ');
  return `${side(where)} ÷ ${side(against)}`;
}

function sideText(axis: Axis, filter: Filter): string {
  const texts = valuesOf(filter, axis).map((value) => settingText(axis, value));
  if (texts.length <= 2) return listed(texts);
  return axis === 'strategy' ? `each of ${texts.length} strategies` : [texts[0], texts.at(-1)].join(' to ');
}
