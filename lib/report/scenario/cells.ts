import type { SweepParameters } from '../../sim/scenario/scenario';
import type { RunResult } from '../../sim/sweep/results';
import { exact } from '../format';
import { type Content, markup } from '../page/markup';
import { groupBy } from '../../policy/groupBy';

/** The runs that share some swept values. */
export interface RunGroup {
  readonly title: string;
  readonly results: readonly [RunResult, ...RunResult[]];
}

/** Runs by their swept values. Without `across`, each group is one cell of the sweep. */
export function groupRuns(results: readonly RunResult[], across?: string): RunGroup[] {
  const shared = (parameters: SweepParameters): [string, unknown][] =>
    Object.entries(parameters).filter(([key]) => key !== across);
  return [...groupBy(results, ({ parameters }) => JSON.stringify(shared(parameters))).values()].map((group) => ({
    title: shared(group[0].parameters)
      .map(([key, value]) => `${key}: ${String(value)}`)
      .join(', '),
    results: group,
  }));
}

/** The swept key to plot along: the one with the most values among those that are numbers. */
export function numericAxis(results: readonly RunResult[]): string | undefined {
  const axes = Object.keys(results[0]?.parameters ?? {}).map((key) => {
    const labels = [...new Set(results.map(({ parameters }) => parameters[key]))];
    const numeric = labels.every((label) => Number.isFinite(Number(label)) && String(Number(label)) === String(label));
    // Seeds have no order, so they are plotted along only when nothing else can be.
    return { key, weight: numeric && labels.length > 1 ? (key === 'seed' ? 1 : labels.length) : 0 };
  });
  return axes.filter(({ weight }) => weight > 0).sort((a, b) => b.weight - a.weight)[0]?.key;
}

/** At most `most` of the items, evenly spread from the first to the last, and a note if that leaves any out. */
export function sample<T>(items: readonly T[], most: number, plural: string): { shown: readonly T[]; note: Content } {
  if (items.length <= most) return { shown: items, note: false };
  const shown = Array.from(
    { length: most },
    (_, index) => items[Math.round((index * (items.length - 1)) / (most - 1))] as T,
  );
  return {
    shown,
    note: markup`<p>Showing ${most} of ${exact(items.length)} ${plural}, evenly spread. The files beside this report have them all.</p>`,
  };
}
