import type { Series } from './series';

/** One figure of one run. */
export interface Point {
  readonly series: Series;
  /** `null` if the run gave none. */
  readonly value: number | null;
  /** Half the width of the 95% confidence interval. */
  readonly margin?: number | null;
  /** The value is then left out, since it depends on the length of the run. */
  readonly overloaded?: boolean;
}

/** The value to draw. NaN leaves a gap. */
export function steadyValue({ value, overloaded }: Point): number {
  return overloaded || value === null ? NaN : value;
}

/** The interval's lower end stays above zero, where a log scale can show it. */
export function lowEnd(point: Point): number {
  return Math.max(steadyValue(point) - (point.margin ?? 0), steadyValue(point) / 20);
}

export function highEnd(point: Point): number {
  return steadyValue(point) + (point.margin ?? 0);
}

/** All that an axis must cover. */
export function reach(points: readonly Point[]): number[] {
  return points.flatMap((point) => [lowEnd(point), highEnd(point)]).filter(Number.isFinite);
}
