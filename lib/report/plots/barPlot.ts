import { Plot } from '../../bundled/plot';
import { exact, measured, shortened } from '../format';
import { draw, type Drawing, PANEL } from './draw';
import { highEnd, lowEnd, type Point, steadyValue } from './point';
import { valueScale } from './scales';

export interface Bar extends Point {
  /** A value to compare with, drawn as a tick across the bar and written in brackets. */
  readonly reference?: number | undefined;
}

const ROW_HEIGHT = 26;

/** A bar for each series, with its confidence interval and its value. */
export function barPlot(bars: readonly Bar[], label: string): Drawing {
  const y = (_: Bar, row: number): number => row;
  const reference = (bar: Bar): number => bar.reference ?? NaN;
  const end = (bar: Bar): number => Math.max(highEnd(bar) || 0, bar.reference ?? 0);
  const text = ({ overloaded, value, reference }: Bar): string =>
    `${overloaded ? 'overloaded' : measured(value)}${reference === undefined ? '' : ` (${exact(reference)})`}`;
  return draw({
    width: PANEL.width,
    height: 46 + ROW_HEIGHT * bars.length,
    marginTop: 6,
    marginLeft: 84,
    marginRight: bars.some((bar) => bar.reference !== undefined) ? 84 : 44,
    marginBottom: PANEL.marginBottom,
    x: { ...valueScale(label, bars.map(end), false), ticks: 4, labelAnchor: 'center' },
    y: {
      type: 'band',
      domain: bars.map(y),
      label: null,
      padding: 0.3,
      tickSize: 0,
      tickFormat: (row: number) => shortened(bars[row]?.series.label ?? '', 12),
    },
    color: { type: 'identity' },
    marks: [
      Plot.barX(bars, { x1: 0, x2: steadyValue, y, fill: ({ series }: Bar) => series.color }),
      Plot.ruleY(bars, { x1: lowEnd, x2: highEnd, y, strokeWidth: 1.5 }),
      Plot.tickX(bars, { x: reference, y, strokeWidth: 2.5, insetTop: -2, insetBottom: -2 }),
      Plot.text(bars, { x: end, y, text, textAnchor: 'start', dx: 6 }),
    ],
  });
}
