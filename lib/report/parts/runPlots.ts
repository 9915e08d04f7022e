import type { StrategyResult } from '../../sim/result';
import { listed, strategyLabel } from '../format';
import { barPlot } from '../plots/barPlot';
import { distributionPlot } from '../plots/distributionPlot';
import type { Drawing } from '../plots/draw';
import { linePlot } from '../plots/linePlot';
import type { Point } from '../plots/point';
import { OVERLOADED, type Series, strategySeries } from '../plots/series';
import type { Metric } from './metrics';

/** Draws runs so that each strategy looks the same in every panel. */
export class RunPlots {
  readonly #series: ReadonlyMap<string, Series>;

  constructor(results: readonly StrategyResult[]) {
    this.#series = strategySeries([...new Set(results.map(({ strategy }) => strategy))]);
  }

  get legend(): Series[] {
    return [...this.#series.values()];
  }

  /** With the key for overloaded runs, if a line plot of these would flag any. */
  legendFor(metric: Metric, results: readonly StrategyResult[]): Series[] {
    return results.some((result) => metric.of(result).overloaded) ? [...this.legend, OVERLOADED] : this.legend;
  }

  point(metric: Metric, result: StrategyResult): Point {
    return { series: this.#seriesOf(result), ...metric.of(result) };
  }

  lines<T extends StrategyResult>(
    metric: Metric,
    results: readonly T[],
    x: { readonly label: string; readonly of: (result: T) => number },
    logarithmic: boolean,
  ): Drawing {
    const points = results.map((result) => ({ ...this.point(metric, result), x: x.of(result) }));
    return linePlot(points, { xLabel: x.label, yLabel: metric.axis, logarithmic });
  }

  bars(metric: Metric, results: readonly StrategyResult[]): Drawing {
    return barPlot(
      results.map((result) => this.point(metric, result)),
      metric.axis,
    );
  }

  distributions(results: readonly StrategyResult[]): Drawing {
    const overloaded = results.filter((result) => result.overloaded).map(({ strategy }) => strategyLabel(strategy));
    return distributionPlot(
      results
        .filter((result) => !result.overloaded)
        .map((result) => ({ series: this.#seriesOf(result), quantiles: result.quantiles })),
      overloaded.length > 0 ? `Overloaded, so not drawn: ${listed(overloaded)}` : undefined,
    );
  }

  #seriesOf({ strategy }: StrategyResult): Series {
    return this.#series.get(strategy) as Series;
  }
}
