import type { StrategyResult } from '../result';
import { runStrategy } from '../run';
import type { Scenario } from '../scenario/scenario';
import { setupOf } from '../scenario/setupOf';

export interface Task {
  readonly scenario: Scenario;
  readonly strategy: string;
  /** One number in shared memory: the transactions done so far. */
  readonly progress: Int32Array;
}

export function run({ scenario, strategy, progress }: Task): StrategyResult {
  return runStrategy(setupOf(scenario), strategy, (done) => Atomics.store(progress, 0, done));
}
