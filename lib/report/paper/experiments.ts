import { dirname, join } from 'node:path';
import { parseScenario, readScenario } from '../../sim/scenario/readScenario';
import type { Scenario } from '../../sim/scenario/scenario';
import { type ScenarioSetup, setupOf } from '../../sim/scenario/setupOf';
import type { SavedResults } from '../../sim/sweep/results';

/** Where the package keeps a scenario file for each experiment. */
export const EXPERIMENTS_FOLDER = 'examples/scenarios/paper';

export const EXPERIMENTS = [
  'model',
  'model-majority',
  'load',
  'organizations',
  'peers',
  'clients',
  'bimodal',
  'bimodal-exponential',
  'log-normal',
  'square-wave',
] as const;

export type Experiment = (typeof EXPERIMENTS)[number];
export type PaperResults = Readonly<Record<Experiment, SavedResults>>;

export interface ExperimentOptions {
  /** The share of each file's transactions to run. */
  readonly share?: number | undefined;
  readonly seed?: number | undefined;
}

/** The scenarios, in the order of {@link EXPERIMENTS}. */
export async function readExperiments({ share = 1, seed }: ExperimentOptions = {}): Promise<Scenario[]> {
  const folder = join(dirname(require.resolve('rx-endorse/package.json')), EXPERIMENTS_FOLDER);
  // A case of a sweep can set `transactions` too.
  const shortened = (key: string, value: unknown): unknown =>
    key === 'transactions' && typeof value === 'number' ? Math.ceil(share * value) : value;
  return Promise.all(
    EXPERIMENTS.map(async (name) => {
      const scenario = await readScenario(join(folder, `${name}.yaml`));
      return parseScenario(JSON.stringify({ ...scenario, seed: seed ?? scenario.seed }, shortened));
    }),
  );
}

/** @param saved - In the order of {@link EXPERIMENTS}. */
export function byExperiment(saved: readonly SavedResults[]): PaperResults {
  return Object.fromEntries(EXPERIMENTS.map((name, index) => [name, saved[index]])) as PaperResults;
}

/** The clients and peers that the load experiment has in one of its networks. */
export function setupIn(results: PaperResults, network: string): ScenarioSetup {
  return setupOf({ ...results.load.scenario, network });
}
