import type { Observation } from '../evidence';

/** A figure with half the width of its 95% confidence interval. NaN where no figure can be given. */
export interface Estimate {
  readonly value: number;
  readonly margin: number;
  /** It rests on an overloaded run, so the value only says which way a comparison goes. */
  readonly unsteady?: boolean;
}

export function certain(value: number): Estimate {
  return { value, margin: 0 };
}

/** An overloaded run has no steady mean: its latency grows past any bound. */
export function meanOf({ latency: { meanMs, ci95Ms }, result }: Observation): Estimate {
  return result.overloaded
    ? { ...certain(Infinity), unsteady: true }
    : { value: meanMs ?? NaN, margin: ci95Ms ?? Infinity };
}

/** Errors add as if independent. Strategies meet the same transactions, so the true interval is narrower. */
export function quotient(a: Estimate, b: Estimate): Estimate {
  const value = a.value / b.value;
  if (a.unsteady || b.unsteady) return { ...certain(value), unsteady: true };
  return { value, margin: Math.abs(value) * Math.hypot(a.margin / a.value, b.margin / b.value) };
}

export function isFigure({ value, unsteady }: Estimate): boolean {
  return Number.isFinite(value) && !unsteady;
}

export function difference(a: Estimate, b: Estimate): Estimate {
  return { value: a.value - b.value, margin: Math.hypot(a.margin, b.margin) };
}
