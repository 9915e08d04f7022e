import type { Strategy } from '../../core/strategy';
import type { StrategyFile } from '../ownStrategies';
import type { StrategyResult } from '../result';
import { runStrategy } from '../run';
import type { Scenario } from '../scenario/scenario';
import { setupOf } from '../scenario/setupOf';
import { loadStrategy } from './strategyFiles';

/** One strategy in one cell. */
export interface Job {
  readonly scenario: Scenario;
  readonly strategy: string;
  /** Absent for a built-in strategy. */
  readonly own?: Strategy | StrategyFile | undefined;
}

export interface Task extends Job {
  /** One number in shared memory: the transactions done so far. */
  readonly progress: Int32Array;
}

export async function run({ scenario, strategy: name, own, progress }: Task): Promise<StrategyResult> {
  const strategy = own ? { name, strategy: typeof own === 'function' ? own : await loadStrategy(own) } : name;
  return runStrategy(setupOf(scenario), strategy, (done) => Atomics.store(progress, 0, done));
}
