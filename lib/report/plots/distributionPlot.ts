import { Plot } from '../../bundled/plot';
import { exact } from '../format';
import { draw, type Drawing, PANEL } from './draw';
import { spansWidely, valueScale } from './scales';
import type { Series } from './series';

export interface Distribution {
  readonly series: Series;
  /** Pairs of a probability and its quantile in ms. */
  readonly quantiles: readonly (readonly [number, number])[];
}

/** The few replies faster than this come close to zero, and would take up most of a log scale. */
const LOWEST = 0.1;
const PERCENTILES = [LOWEST, 0.5, 0.9, 0.99, 0.999];

/** Latency by percentile. Each further nine gets the same width, which opens up the tail. */
export function distributionPlot(distributions: readonly Distribution[], note?: string): Drawing {
  const x = ([probability]: readonly [number, number]): number => stretch(probability);
  const y = ([, latencyMs]: readonly [number, number]): number => latencyMs;
  const curves = distributions.map(({ series, quantiles }) => ({
    series,
    quantiles: quantiles.filter(([probability]) => probability >= LOWEST),
  }));
  const latencies = curves.flatMap(({ quantiles }) => quantiles.map(y));
  return draw({
    ...PANEL,

    x: {
      label: 'Percentile',
      labelAnchor: 'center',
      labelArrow: 'none',
      grid: true,
      domain: [0, stretch(0.999)],
      ticks: PERCENTILES.map(stretch),
      tickFormat: (_: number, index: number) => exact(100 * (PERCENTILES[index] ?? 0)),
    },
    y: valueScale('Latency (ms)', latencies, spansWidely(latencies)),
    marks: [
      curves.flatMap(({ series: { color, symbol }, quantiles }) => [
        Plot.line(quantiles, { x, y, stroke: color, strokeWidth: 1.5 }),
        Plot.dot(
          quantiles.filter(([probability]) => PERCENTILES.includes(probability)),
          { x, y, fill: color, symbol, r: 3 },
        ),
      ]),
      note === undefined ? [] : Plot.text([note], { frameAnchor: 'bottom-right', dy: -6, lineWidth: 24 }),
    ],
  });
}

function stretch(probability: number): number {
  return -Math.log10(1 - probability);
}
