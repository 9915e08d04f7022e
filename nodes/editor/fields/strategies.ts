import { catalog } from '../catalog';
import type { Choice } from './choices';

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
