import { isOracle } from '../../sim/strategyNames';
import type { RunResult } from '../../sim/sweep/results';
import { exact, listed, measured, strategyLabel } from '../format';
import type { Content } from '../page/markup';
import { tiles } from '../page/page';
import { groupBy } from '../../policy/groupBy';
import { MEAN, type Metric, P99, REQUESTS } from '../parts/metrics';
import { groupRuns } from './cells';

const CONTESTS: readonly (readonly [Metric, title: string, unit: string])[] = [
  [MEAN, 'lowest mean latency', ' ms'],
  [P99, 'lowest 99th percentile', ' ms'],
  [REQUESTS, 'fewest requests per transaction', ''],
];

/** Which strategy leads on each count. A run that was overloaded or lost transactions leads on none. */
export function highlights(results: readonly RunResult[]): Content {
  const cells = groupRuns(results);
  const items = CONTESTS.flatMap(([metric, title, unit]) => {
    const leaders = cells.flatMap((cell) => leadersOf(metric, cell.results));
    const wins = [...groupBy(leaders, ({ strategy }) => strategy).values()].sort((a, b) => b.length - a.length);
    const [most] = wins;
    if (!most) return [];
    const names = wins.filter(({ length }) => length === most.length).map(([{ strategy }]) => strategyLabel(strategy));
    const extent =
      cells.length === 1
        ? `: ${measured(metric.of(most[0]).value)}${unit}`
        : ` in ${exact(most.length)} of ${exact(cells.length)} cells`;
    return [[listed(names), `${title}${extent}`] as const];
  });
  return items.length > 0 && tiles(items);
}

/** The oracle does not compete: no real client could follow it. Figures tie if they print the same, or their intervals overlap. */
function leadersOf(metric: Metric, results: readonly RunResult[]): RunResult[] {
  const sound = results.filter(
    ({ overloaded, failed, strategy }) => !overloaded && failed === 0 && !isOracle(strategy),
  );
  const value = (result: RunResult): number => metric.of(result).value ?? Infinity;
  const margin = (result: RunResult): number => metric.of(result).margin ?? 0;
  const ties = (best: RunResult, result: RunResult): boolean =>
    measured(value(result)) === measured(value(best)) || value(result) - value(best) <= margin(result) + margin(best);
  return sound.sort((a, b) => value(a) - value(b)).filter((result) => ties(sound[0] ?? result, result));
}
