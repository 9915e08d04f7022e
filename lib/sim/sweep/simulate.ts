import { availableParallelism } from 'node:os';
import type { StrategyResult } from '../result';
import type { Scenario } from '../scenario/scenario';
import { setupOf } from '../scenario/setupOf';
import { type Cell, cellsOf } from './cells';
import { Journal } from './journal';
import { packageVersion } from './release';
import { gainOver, type RunResult, type SavedResults } from './results';
import { type Progress, type Run, runAll } from './runAll';
import { MAX_WORKERS } from './workerLimit';

export interface SimulateOptions {
  /** Threads to run on; the results do not depend on it. Default: one for each core. 0 blocks this thread instead. */
  readonly workers?: number;
  /** Stops the runs under way, and rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Keeps each finished run, and supplies those that an earlier call left there. Delete it when you are done. */
  readonly resumeFile?: string;
  /** Called at the start, several times a second, and as each run ends. */
  readonly onProgress?: (progress: Progress) => void;
  /** Called with each result as its cell is completed, which need not be in order. */
  readonly onResult?: (result: RunResult) => void;
}

/**
 * Runs each strategy of a scenario in each cell of its sweep.
 *
 * @example
 * const { results } = await simulate(await parseScenario({ network: 's3', strategies: ['open', 'dslm'] }));
 */
export async function simulate(scenario: Scenario, options: SimulateOptions = {}): Promise<SavedResults> {
  return (await simulateAll([scenario], options))[0] as SavedResults;
}

/** Like {@link simulate}, for several scenarios that share one pool of threads and one measure of progress. */
export async function simulateAll(scenarios: readonly Scenario[], options: SimulateOptions): Promise<SavedResults[]> {
  const { workers = availableParallelism(), signal, resumeFile, onProgress, onResult } = options;
  if (!Number.isInteger(workers) || workers < 0 || workers > MAX_WORKERS) {
    throw new RangeError(`workers must be a whole number from 0 to ${MAX_WORKERS}, not ${workers}`);
  }
  signal?.throwIfAborted();

  const plans = scenarios.map((scenario) => planOf(scenario, onResult));
  const runs = plans.flatMap((plan) => plan.runs);
  const journal = resumeFile === undefined ? undefined : await Journal.open(resumeFile);
  try {
    await runAll(runs, { workers, signal, journal, onProgress });
  } finally {
    await journal?.close();
  }
  return plans.map(({ saved }) => saved());
}

/** A scenario's runs, and a way to collect their results once they have all finished. */
function planOf(scenario: Scenario, onResult: SimulateOptions['onResult']): { runs: Run[]; saved: () => SavedResults } {
  const { strategies } = scenario;
  const cells = cellsOf(scenario);
  const finished = cells.map(() => new Map<string, StrategyResult>());
  const results: RunResult[][] = [];
  const runs = cells.flatMap((cell, index) =>
    strategies.map((strategy): Run => ({
      scenario: cell.scenario,
      strategy,
      finish: (result) => {
        const ofCell = (finished[index] as Map<string, StrategyResult>).set(strategy, result);
        if (ofCell.size < strategies.length) return;
        results[index] = resultsOf(cell, ofCell);
        results[index].forEach((each) => onResult?.(each));
      },
    })),
  );
  const { seed } = scenario;
  return {
    runs,
    saved: () => ({ formatVersion: 1, version: packageVersion(), seed, scenario, results: results.flat() }),
  };
}

function resultsOf({ parameters, scenario }: Cell, byStrategy: ReadonlyMap<string, StrategyResult>): RunResult[] {
  const { load, arrivals } = setupOf(scenario);
  const transactionsPerSecond = scenario.transactionsPerSecond ?? 1000 * arrivals.perMs;
  return scenario.strategies.map((name) => {
    const result = byStrategy.get(name) as StrategyResult;
    const { strategy, quantiles, groups, peers, ...figures } = result;
    const gainOverDslm = gainOver(byStrategy.get('dslm'), result);
    return { strategy, parameters, load, transactionsPerSecond, ...figures, gainOverDslm, groups, peers, quantiles };
  });
}
