import type { LatencySummary } from '../../sim/result';
import type { RunResult } from '../../sim/sweep/results';
import { exact, strategyLabel } from '../format';
import { EXPERIMENTS, type PaperResults } from './experiments';

type Value = string | number;

/** For each way in which runs differ: the swept key that it comes from, and how to word one of its values. */
const AXES = {
  strategy: { text: (name: Value) => strategyLabel(String(name)) },
  experiment: { text: (name: Value) => `${name} experiment` },
  network: { key: 'network', text: (name: Value) => String(name).toUpperCase() },
  peers: { key: 'computation.meanMs', text: (kind: Value) => `${kind} peers` },
  load: { key: 'load', text: (load: Value) => `load ${load}` },
  cv: { key: 'computation.cv', text: (cv: Value) => `Cv ${cv}` },
  organizations: { key: 'organizations', text: (count: Value) => `${count} organisations` },
  peersPerOrganization: { key: 'peersPerOrganization', text: (count: Value) => `${count} per organisation` },
  clients: { key: 'case', text: (count: Value) => `${exact(Number(count))} clients` },
  group: { text: (name: Value) => `${name} clients` },
} satisfies Record<string, { key?: string; text: (value: Value) => string }>;

export type Axis = keyof typeof AXES;

/** A list allows any of its values. An axis that an experiment does not vary excludes none of its runs. */
export type Filter = Readonly<Partial<Record<Axis, Value | readonly Value[]>>>;

/** What one group of clients saw in one run. The group `all` has every client. */
export interface Observation {
  readonly at: Readonly<Partial<Record<Axis, Value>>>;
  readonly latency: LatencySummary;
  readonly result: RunResult;
}

/** The runs of all experiments, to be looked up by their settings. */
export class Evidence {
  readonly #observations: readonly Observation[];

  constructor(readonly results: PaperResults) {
    this.#observations = EXPERIMENTS.flatMap((experiment) =>
      results[experiment].results.flatMap((result) =>
        Object.entries({ all: result, ...result.groups }).map(([group, latency]) => ({
          at: { experiment, strategy: result.strategy, group, ...sweptSettings(result) },
          latency,
          result,
        })),
      ),
    );
  }

  /** @throws Error if there are none, since a claim about nothing would pass unnoticed. */
  where(filter: Filter): Observation[] {
    const complete = { group: 'all', ...filter };
    const wanted = axesOf(complete).map((axis) => [axis, valuesOf(complete, axis)] as const);
    const found = this.#observations.filter(({ at }) =>
      wanted.every(([axis, values]) => at[axis] === undefined || values.includes(at[axis])),
    );
    if (found.length === 0) throw new Error(`No experiment has a run with ${JSON.stringify(filter)}`);
    return found;
  }

  one(filter: Filter): Observation {
    const found = this.where(filter);
    if (found.length > 1) throw new Error(`Several runs have ${JSON.stringify(filter)}`);
    return found[0] as Observation;
  }
}

export function axesOf(filter: Filter): Axis[] {
  return (Object.keys(AXES) as Axis[]).filter((axis) => axis in filter);
}

export function valuesOf(filter: Filter, axis: Axis): readonly Value[] {
  return [filter[axis] ?? []].flat();
}

export function settingText(axis: Axis, value: Value): string {
  return AXES[axis].text(value);
}

/** Numbers are rounded because the paper writes Cv 0.001 for the log-normal times that it discusses as Cv 0. */
function sweptSettings({ parameters }: RunResult): Observation['at'] {
  const entries = Object.entries(AXES).flatMap(([axis, source]) => {
    const label = 'key' in source ? parameters[source.key] : undefined;
    if (label === undefined) return [];
    return [[axis, Number.isNaN(Number(label)) ? String(label) : Number(Number(label).toFixed(2))] as const];
  });
  return Object.fromEntries(entries);
}
