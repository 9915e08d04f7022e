import { availableParallelism } from 'node:os';
import { quoted } from '../../input/inputError';
import { field } from '../../input/keys';
import { normalizeStrategyName } from '../../strategies/named';
import { ownNames, type OwnStrategies } from '../ownStrategies';
import type { StrategyResult } from '../result';
import type { Scenario } from '../scenario/scenario';
import { setupOf } from '../scenario/setupOf';
import { simulatedStrategyName } from '../strategyNames';
import { type Cell, cellsOf } from './cells';
import { Journal } from './journal';
import { packageVersion } from './release';
import { gainOver, type RunResult, type SavedResults } from './results';
import { type Progress, type Run, runAll } from './runAll';
import { notesOf } from './sweepNotes';
import { MAX_WORKERS } from './workerLimit';

/** What {@link simulate} takes besides the scenario. */
export interface SimulateOptions {
  /**
   * Strategies of your own, which run after the scenario's unless it lists them. One in a file runs on the threads, and
   * can be resumed. A function blocks this thread for each of its runs, and always runs afresh.
   */
  readonly strategies?: OwnStrategies | undefined;
  /**
   * Threads to run on; the results do not depend on it. Default: one for each core. With 0, and in a bundled
   * application, the runs block this thread instead.
   */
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
  const { workers = availableParallelism(), signal, resumeFile, onProgress } = options;
  if (!Number.isInteger(workers) || workers < 0 || workers > MAX_WORKERS) {
    throw new RangeError(`workers must be a whole number from 0 to ${MAX_WORKERS}, not ${workers}`);
  }
  signal?.throwIfAborted();

  const plans = scenarios.map((scenario) => planOf(withOwn(scenario, options.strategies), options));
  const runs = plans.flatMap((plan) => plan.runs);
  const journal = resumeFile === undefined ? undefined : await Journal.open(resumeFile);
  try {
    await runAll(runs, { workers, signal, journal, onProgress });
  } finally {
    await journal?.close();
  }
  return plans.map(({ saved }) => saved());
}

/** The scenario with the own strategies listed in it. */
function withOwn(scenario: Scenario, own: OwnStrategies = {}): Scenario {
  for (const [name, each] of Object.entries<unknown>(own)) {
    if (typeof each !== 'function' && typeof field(each, 'file') !== 'string') {
      throw new TypeError(`strategies takes a function or { file } under each name, and ${quoted(name)} has neither`);
    }
  }
  const names = ownNames(Object.keys(own));
  const listed = scenario.strategies.map(
    (name) => names.get(normalizeStrategyName(name)) ?? simulatedStrategyName(name),
  );
  return { ...scenario, strategies: [...new Set([...listed, ...names.values()])] };
}

/** A scenario's runs, and a way to collect their results once they have all finished. */
function planOf(
  scenario: Scenario,
  { onResult, strategies: own = {} }: SimulateOptions,
): { runs: Run[]; saved: () => SavedResults } {
  const { strategies } = scenario;
  const cells = cellsOf(scenario);
  const finished = cells.map(() => new Map<string, StrategyResult>());
  const results: RunResult[][] = [];
  const runs = cells.flatMap((cell, index) =>
    strategies.map((strategy): Run => ({
      scenario: cell.scenario,
      strategy,
      own: own[strategy],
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
    saved: () => ({
      formatVersion: 1,
      version: packageVersion(),
      seed,
      scenario,
      notes: notesOf(scenario),
      results: results.flat(),
    }),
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
