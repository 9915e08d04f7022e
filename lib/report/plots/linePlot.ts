import { Plot } from '../../bundled/plot';
import { exact, withInterval } from '../format';
import { draw, type Drawing, PANEL } from './draw';
import { highEnd, lowEnd, type Point, reach, steadyValue } from './point';
import { spansWidely, valueScale } from './scales';
import { OVERLOADED } from './series';

export interface LinePoint extends Point {
  readonly x: number;
}

export interface LineAxes {
  readonly xLabel: string;
  readonly yLabel: string;
  readonly logarithmic: boolean;
}

const MOST_TICKS = 10;

/** A value against a swept number, a line for each series, with confidence intervals as bands and bars. */
export function linePlot(points: readonly LinePoint[], { xLabel, yLabel, logarithmic }: LineAxes): Drawing {
  const xs = [...new Set(points.map(({ x }) => x))].sort((a, b) => a - b);
  const overloaded = points.filter((point) => point.overloaded);
  const flaggedSeries = [...new Set(overloaded.map(({ series }) => series))];
  const flagsHeight = 9 * flaggedSeries.length;

  const lines = [...new Set(points.map(({ series }) => series))].flatMap((series) => {
    const own = points.filter((point) => point.series === series).sort((a, b) => a.x - b.x);
    const { color, symbol, label } = series;
    const title = ({ x, value, margin }: LinePoint): string =>
      `${label} at ${exact(x)}: ${withInterval(value, margin ?? null)}`;
    return [
      Plot.areaY(own, { x: 'x', y1: lowEnd, y2: highEnd, fill: color, fillOpacity: 0.15 }),
      Plot.ruleX(own, { x: 'x', y1: lowEnd, y2: highEnd, stroke: color }),
      Plot.line(own, { x: 'x', y: steadyValue, stroke: color, strokeWidth: 1.5 }),
      Plot.dot(own, { x: 'x', y: steadyValue, fill: color, symbol, r: 3, title }),
    ];
  });
  // Above the frame, so that they stand at no value.
  const flags = flaggedSeries.map((series, row) =>
    Plot.dot(
      overloaded.filter((point) => point.series === series),
      {
        x: 'x',
        frameAnchor: 'top',
        dy: -8 - 9 * row,
        fill: series.color,
        symbol: OVERLOADED.symbol,
        r: 3.5,
        title: ({ x }: LinePoint) => `${series.label} at ${exact(x)}: overloaded`,
      },
    ),
  );

  return draw({
    ...PANEL,
    height: PANEL.height + flagsHeight,
    marginTop: PANEL.marginTop + flagsHeight,

    x: sweptScale(xLabel, xs),
    y: valueScale(yLabel, reach(points), logarithmic),
    marks: [lines, flags],
  });
}

/** Ticks stand at the swept values where those are few and far enough apart. */
function sweptScale(label: string, xs: readonly number[]): Plot.ScaleOptions {
  const doubles = xs.length > 2 && xs.every((x, index) => x > 0 && x >= 2 * (xs[index - 1] ?? 0));
  const logarithmic = doubles || (xs.length > 2 && spansWidely(xs) && (xs[xs.length >> 1] ?? 0) < (xs.at(-1) ?? 0) / 5);
  const places = xs.map((x) => (logarithmic ? Math.log(x) : x));
  const room = ((places.at(-1) ?? 0) - (places[0] ?? 0)) / (1.1 * MOST_TICKS);
  const apart = places.every((place, index) => place - (places[index - 1] ?? -Infinity) >= room);
  return {
    label: logarithmic ? `${label}, log scale` : label,
    labelAnchor: 'center',
    labelArrow: 'none',
    type: logarithmic ? 'log' : 'linear',
    inset: 10,
    ...(apart ? { ticks: xs, tickFormat: exact } : { ticks: 5 }),
  };
}
