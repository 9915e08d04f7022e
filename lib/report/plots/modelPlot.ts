import { Plot } from '../../bundled/plot';
import { exact } from '../format';
import { draw, type Drawing, PANEL } from './draw';
import type { LinePoint } from './linePlot';
import { highEnd, lowEnd, reach, steadyValue } from './point';
import { extent, valueScale } from './scales';
import type { Series } from './series';

export interface ModelCurve {
  readonly series: Series;
  readonly points: readonly { readonly asked: number; readonly latencyMs: number }[];
  /** The R with the lowest latency. */
  readonly best: number | undefined;
}

/** The closed form against R as lines, with a ring at each one's lowest point, and simulated runs as dots. */
export function modelPlot(curves: readonly ModelCurve[], simulated: readonly LinePoint[], marked?: number): Drawing {
  const all = curves.flatMap(({ points }) => points);
  const [fewest, most] = extent(all.map(({ asked }) => asked));
  const step = most - fewest < 8 ? 1 : most / 4;
  const position = { x: 'asked', y: 'latencyMs' };
  return draw({
    ...PANEL,

    x: {
      label: 'Peers asked, R',
      labelAnchor: 'center',
      labelArrow: 'none',
      inset: 10,
      ticks: [...new Set(all.map(({ asked }) => asked))].filter((asked) => asked === fewest || asked % step === 0),
      tickFormat: exact,
    },
    y: valueScale('Mean latency (ms)', [...all.map(({ latencyMs }) => latencyMs), ...reach(simulated)], true),
    marks: [
      Plot.ruleX(marked === undefined ? [] : [marked], { strokeDasharray: '3 3', strokeOpacity: 0.6 }),
      curves.flatMap(({ series, points, best }) => {
        const { color, symbol } = series;
        const runs = simulated.filter((run) => run.series === series);
        const lowest = points.filter(({ asked }) => asked === best);
        return [
          Plot.line(points, { ...position, stroke: color, strokeWidth: 1.5 }),
          Plot.dot(lowest, { ...position, stroke: color, r: 6 }),
          Plot.ruleX(runs, { x: 'x', y1: lowEnd, y2: highEnd, stroke: color }),
          Plot.dot(runs, { x: 'x', y: steadyValue, fill: color, symbol, r: 3 }),
        ];
      }),
    ],
  });
}
