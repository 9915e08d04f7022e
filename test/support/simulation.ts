import { parseScenario, runStrategy, setupOf } from '../../lib/sim';

/** Runs strategies through a scenario on this thread, and returns their results in order. */
export async function results(scenario, ...strategies) {
  const setup = setupOf(await parseScenario({ transactions: 5000, ...scenario }));
  return strategies.map((strategy) => runStrategy(setup, strategy));
}
