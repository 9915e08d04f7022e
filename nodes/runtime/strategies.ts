import { defaultStrategy, strategyNamed, strategyNames } from '../../lib/index';
import type { Numeric } from '../contract/settings';
import { readNumber } from './values';

/** What `rnd-load` is told unless a node says otherwise. */
export const DEFAULT_LOAD = 0.5;

export const defaultStrategyName =
  strategyNames.find((name) => strategyNamed(name, { load: 1 }) === defaultStrategy) ?? 'adaptive';

/** The budget that a node's settings give, in the form that `strategyNamed` takes. */
export function budgetOf({ budget }: { readonly budget?: Numeric }): { budget?: number } {
  const requests = readNumber('The budget', budget, { min: 1 });
  return requests === undefined ? {} : { budget: requests };
}
