import type { Path } from '../../input/document';
import { isRecord } from '../../input/keys';
import { checkExactly } from '../scenario/check';
import type { SweepParameters, Scenario, Settings } from '../scenario/scenario';
import { settingsSchema } from '../scenario/schema';
import { refuse, SettingError } from '../scenario/settingError';
import { type Axis, axesOf, type Change } from './axes';

/** One combination of a sweep's values. */
export interface Cell {
  readonly parameters: SweepParameters;
  /** The scenario with those values in place, and no sweep. */
  readonly scenario: Scenario;
}

interface Combination {
  readonly parameters: SweepParameters;
  readonly changes: readonly Change[];
}

/** Two ways to say one thing: sweeping either replaces the other. */
export const rivals: ReadonlyMap<string, keyof Settings> = new Map([
  ['load', 'transactionsPerSecond'],
  ['transactionsPerSecond', 'load'],
]);

/** Every combination of a scenario's swept values, with the last key changing fastest. Without a sweep there is one. */
export function cellsOf(scenario: Scenario): Cell[] {
  return Array.from(plannedCells(scenario), (cell) => ({ parameters: cell.parameters, scenario: cell.scenario }));
}

export function* plannedCells(base: Scenario): Generator<Cell & Combination> {
  for (const combination of axesOf(base).reduce(combine, [{ parameters: {}, changes: [] }])) {
    let scenario: Scenario;
    try {
      scenario = applied(base, combination.changes);
    } catch (error) {
      throw blamingCell(combination, error);
    }
    yield { ...combination, scenario };
  }
}

/** Points an error at the swept value that caused it, or else says in which cell it arose. */
export function blamingCell({ parameters, changes }: Combination, error: unknown): unknown {
  if (!(error instanceof SettingError) || changes.length === 0 || error.path[0] === 'sweep') return error;
  const cause = changes.findLast(({ target }) => target.every((step, index) => step === error.path[index]));
  if (cause) return new SettingError([...cause.source, ...error.path.slice(cause.target.length)], error.reason);
  return new SettingError(error.path, `${error.reason} (with ${describeParameters(parameters)})`);
}

export function describeParameters(parameters: SweepParameters): string {
  return Object.entries(parameters)
    .map(([key, value]) => `${key} = ${String(value)}`)
    .join(', ');
}

function combine(combinations: Combination[], { key, points }: Axis): Combination[] {
  return combinations.flatMap(({ parameters, changes }) =>
    points.map((point) => ({
      parameters: { ...parameters, [key]: point.label },
      changes: [...changes, ...point.changes],
    })),
  );
}

function applied(base: Scenario, changes: readonly Change[]): Scenario {
  const keys = new Set(changes.map(({ target }) => target[0] as keyof Settings));
  // Whole values go first, so that `computation.cv` is not lost to a swept `computation`. A case has the last word.
  const ordered = changes.toSorted(
    (a, b) => a.target.length - b.target.length || Number(a.ofCase ?? false) - Number(b.ofCase ?? false),
  );
  const scenario = ordered.reduce<unknown>((value, change) => withValue(value, change.target, change), base);
  const checked: Record<string, unknown> = { ...(scenario as Scenario), sweep: {} };
  for (const key of keys) {
    checked[key] = checkExactly(settingsSchema.shape[key], checked[key], [key]);
    const rival = rivals.get(key);
    if (rival && !keys.has(rival)) checked[rival] = undefined;
  }
  return checked as Scenario;
}

function withValue(parent: unknown, [step, ...rest]: Path, change: Change): unknown {
  if (step === undefined) return change.value ?? undefined;
  if (typeof step !== 'number') {
    const record = isRecord(parent) ? parent : {};
    return { ...record, [step]: withValue(record[step as string], rest, change) };
  }
  if (!Array.isArray(parent) || step >= parent.length)
    refuse(change.source, `the scenario lists no entry ${step + 1} there`);
  return parent.with(step, withValue(parent[step], rest, change));
}
