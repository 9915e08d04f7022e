import type { Aspect, Comparison } from './compare';

/** A way in which we mean to differ from the stock client. docs/fabric.md lists them all. */
export interface Allowed {
  readonly id: string;
  readonly sentence: string;
  readonly aspects: readonly Aspect[];
  applies(comparison: Comparison): boolean;
}

export const ALLOWED: readonly Allowed[] = [];
