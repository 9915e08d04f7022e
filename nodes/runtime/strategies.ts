import type { StrategySettings } from '../../lib/index';
import type { EndorseSettings } from '../contract/settings';
import { readNumber } from './values';

/** What `rnd-load` is told unless a node says otherwise. */
const DEFAULT_LOAD = 0.5;

export function tuningOf({ budget, load }: Pick<EndorseSettings, 'budget' | 'load'>): StrategySettings {
  return {
    budget: readNumber('The budget', budget, { min: 1 }),
    load: readNumber('The load', load, { above: 0 }) ?? DEFAULT_LOAD,
  };
}
