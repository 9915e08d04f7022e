import type { Plot } from '../../bundled/plot';
import { exact } from '../format';

/** From the finest set of ticks in a decade to the coarsest. */
const LOG_STEPS = [[1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8], [1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1, 3], [1]];
const MOST_TICKS = 7;
const LOG_PADDING = 1.15;
/** Values that span more than this factor would be squashed against zero on a linear scale. */
const WIDE_SPAN = 12;

export function spansWidely(values: readonly number[]): boolean {
  const [least, most] = extent(values);
  return least > 0 && most / least > WIDE_SPAN;
}

export function extent(values: readonly number[]): [least: number, most: number] {
  return [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];
}

/** A scale for a measured quantity: linear from zero, or logarithmic with round ticks. */
export function valueScale(label: string, values: readonly number[], logarithmic: boolean): Plot.ScaleOptions {
  const [least, most] = extent(values);
  const common = { grid: true, labelArrow: 'none', tickFormat: exact } as const;
  if (!logarithmic || !(least > 0 && most > 0)) {
    return { ...common, label, domain: [0, most > 0 ? most : 1], nice: true, ticks: 5 };
  }
  const domain = [least / LOG_PADDING, most * LOG_PADDING] as const;
  const choices = LOG_STEPS.map((steps) => ticksWithin(domain, steps));
  const ticks = choices.find(({ length }) => length <= MOST_TICKS) ?? choices.at(-1);
  return { ...common, label: `${label}, log scale`, type: 'log', domain, ticks };
}

function ticksWithin([least, most]: readonly [number, number], steps: readonly number[]): number[] {
  const first = Math.floor(Math.log10(least));
  const decades = Array.from({ length: Math.ceil(Math.log10(most)) - first }, (_, index) => first + index);
  const ticks = decades.flatMap((decade) => steps.map((step) => Number(`${step}e${decade}`)));
  return ticks.filter((tick) => tick >= least && tick <= most);
}
