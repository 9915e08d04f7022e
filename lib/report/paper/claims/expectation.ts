import { exact } from '../../format';
import type { Verdict } from './claim';
import type { Estimate } from './estimate';

/** The paper's words, and the range of values that we take them to mean. */
export interface Expectation {
  readonly words: string;
  readonly least: number;
  readonly most: number;
  /** The paper's own number, if it gives one. */
  readonly target?: number;
}

/** How far we may lie from a number of the paper, or one latency from another that it calls similar. */
export const TOLERANCE = 0.1;
/** The most that "slightly" and "close" can mean. */
export const SLIGHT = 0.25;

export const LOWER: Expectation = { words: 'lower', least: -Infinity, most: 1 };
export const HIGHER: Expectation = { words: 'higher', least: 1, most: Infinity };
export const SIMILAR: Expectation = { words: 'about the same', least: 1 - TOLERANCE, most: 1 + TOLERANCE };
export const NO_GAIN: Expectation = { words: 'no lower', least: 1 - TOLERANCE, most: Infinity };
export const CLOSE: Expectation = { words: 'close', least: 1 - SLIGHT, most: 1 + SLIGHT };
export const SLIGHTLY_LOWER: Expectation = { words: 'slightly lower', least: 1 - SLIGHT, most: 1 };
export const SLIGHTLY_HIGHER: Expectation = { words: 'slightly higher', least: 1, most: 1 + SLIGHT };
export const MUCH_LOWER: Expectation = { words: 'much lower', least: -Infinity, most: 1 - SLIGHT };

export function about(value: number, unit: string): Expectation {
  return { ...between(value, value, unit), words: `${exact(value)}${unit}`, target: value };
}

export function between(least: number, most: number, unit: string): Expectation {
  const words = most === Infinity ? `at least ${exact(least)}${unit}` : `${exact(least)} to ${exact(most)}${unit}`;
  return { words, least: least * (1 - TOLERANCE), most: most * (1 + TOLERANCE) };
}

export function atMost(most: number, unit: string): Expectation {
  return { words: `at most ${exact(most)}${unit}`, least: -Infinity, most: most * (1 + TOLERANCE) };
}

export function rangeText({ least, most }: Expectation, unit: string): string {
  if (least === -Infinity) return `below ${exact(most)}${unit}`;
  return most === Infinity ? `above ${exact(least)}${unit}` : `${exact(least)} to ${exact(most)}${unit}`;
}

export type Standing = 'holds' | 'fails' | 'open';

/** A case holds or fails only if its whole confidence interval does. */
export function standingOf({ value, margin }: Estimate, { least, most }: Expectation): Standing {
  if (value - margin >= least && value + margin <= most) return 'holds';
  return value + margin < least || value - margin > most ? 'fails' : 'open';
}

export function verdictOf(standings: readonly Standing[]): Verdict {
  const holding = standings.filter((standing) => standing === 'holds').length;
  if (standings.includes('fails')) return holding > 0 ? 'partly' : 'differs';
  return holding > 0 && 2 * holding >= standings.length ? 'agrees' : 'too close to call';
}
