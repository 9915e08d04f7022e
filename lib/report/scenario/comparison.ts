import type { RunResult } from '../../sim/sweep/results';
import { type Content, markup } from '../page/markup';
import { groupBy } from '../../policy/groupBy';
import { FAILED, MEAN, type Metric, P99, REQUESTS } from '../parts/metrics';
import type { RunPlots } from '../parts/runPlots';
import { figureHtml, type Panel } from '../plots/figure';
import { reach } from '../plots/point';
import { spansWidely } from '../plots/scales';
import type { Series } from '../plots/series';
import { groupRuns, numericAxis, sample } from './cells';

const MOST_PANELS = 24;
const MOST_POINTS = 100;
const MOST_DISTRIBUTIONS = 12;

/** The strategies side by side: as lines along a swept number if there is one, and as bars if not. */
export function comparison(all: readonly RunResult[], plots: RunPlots): Content {
  const metrics = [MEAN, P99, REQUESTS, ...(all.some(({ failed }) => failed > 0) ? [FAILED] : [])];
  const along = numericAxis(all);
  const points = sample(
    [...groupBy(all, ({ parameters }) => String(along && parameters[along])).values()],
    MOST_POINTS,
    'swept values',
  );
  const results = points.shown.flat();
  const { shown, note } = sample(groupRuns(results, along), MOST_PANELS, 'panels');

  const panel = (metric: Metric, runs: readonly RunResult[], title: string): Panel => {
    if (along === undefined) return { title, drawing: plots.bars(metric, runs) };
    const logarithmic = metric.isLatency && spansWidely(reach(runs.map((run) => plots.point(metric, run))));
    const x = { label: along, of: ({ parameters }: RunResult) => Number(parameters[along]) };
    return { title, drawing: plots.lines(metric, runs, x, logarithmic) };
  };
  const legend = (metric: Metric): Series[] => (along === undefined ? [] : plots.legendFor(metric, results));
  const intervals = `${along === undefined ? 'Whiskers' : 'Bands'} give the 95% confidence interval of the mean.`;

  if (shown.length === 1) {
    const panels = metrics.map((metric) => panel(metric, results, metric.title));
    return [
      points.note,
      figureHtml({ legend: legend(MEAN), panels, columns: columnsFor(panels.length), caption: intervals }),
    ];
  }
  const figures = metrics.map((metric) => {
    const panels = shown.map((group) => panel(metric, group.results, group.title));
    const caption = `${metric === MEAN ? `${intervals} ` : ''}Each panel has its own scale.`;
    return markup`<h3>${metric.title}</h3>${figureHtml({ legend: legend(metric), panels, columns: columnsFor(panels.length), caption })}`;
  });
  return [points.note, note, figures];
}

export function distributions(results: readonly RunResult[], plots: RunPlots): Content {
  const { shown, note } = sample(groupRuns(results), MOST_DISTRIBUTIONS, 'cells');
  const panels = shown.map(({ title, results }) => ({ title, drawing: plots.distributions(results) }));
  const caption =
    'The latency that a given percentage of the transactions stayed under. The slow tail is on the right.';
  return [note, figureHtml({ legend: plots.legend, panels, columns: columnsFor(panels.length), caption })];
}

function columnsFor(panels: number): number {
  return panels === 4 ? 2 : 3;
}
