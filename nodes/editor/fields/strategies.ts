import { catalog } from '../catalog';
import type { Choice } from './choices';
import { numberIn } from './checks';
import type { Field } from '../form/field';

const SUMMARIES = new Map([
  ['adaptive', 'the fastest, with spares within a budget'],
  ['open', 'the fastest half, and a probe'],
  ['rnd-half', 'a random half'],
  ['rnd-load', 'random, fewer under load'],
  ['dslm', 'the least loaded'],
  ['gateway', "as Fabric's gateway does"],
  ['peak-ewma', 'as RPC load balancers do'],
  ['all', 'every peer'],
]);

const FIXED_COUNTS = [1, 2, 3, 4].map((count) => ({
  value: `rnd-${count}`,
  label: `rnd-${count}: ${count} at random`,
}));

/** @param blankMeans what comes before the default strategy when none is chosen. */
export function strategyChoices(blankMeans = ''): Choice[] {
  const { strategies = [], defaultStrategy = 'the default' } = catalog() ?? {};
  const named = strategies.map((value) => {
    const summary = SUMMARIES.get(value);
    return { value, label: summary ? `${value}: ${summary}` : value };
  });
  return [{ value: '', label: `${blankMeans}default (${defaultStrategy})` }, ...named, ...FIXED_COUNTS];
}

/** Whether this strategy may be the one that runs. A blank or a property leaves that to each message. */
export function mayRun(name: string, strategy = '', type = 'str'): boolean {
  return type !== 'str' || strategy === '' || strategy.startsWith('$') || strategy.toLowerCase() === name;
}

export const budget: Field<object> = { value: '', label: 'Budget', check: numberIn({ min: 1 }) };
