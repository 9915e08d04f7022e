import type { StrategyResult } from '../result';
import type { SweepParameters, Scenario } from '../scenario/scenario';

/** How one strategy fared in one cell of a sweep. */
export interface RunResult extends StrategyResult {
  readonly parameters: SweepParameters;
  /** The cell's traffic in both units, whichever the scenario gave. For a square wave, that of its bursts. */
  readonly load: number;
  readonly transactionsPerSecond: number;
  /** The share of DSLM's mean latency saved in this cell. `null` without DSLM, or if either was overloaded. */
  readonly gainOverDslm: number | null;
}

/** All that a simulation gave, and all that is needed to repeat it. Plain JSON data. */
export interface SavedResults {
  readonly formatVersion: 1;
  /** The release of rx-endorse that ran it. */
  readonly version: string;
  readonly seed: number;
  readonly scenario: Scenario;
  /** Cell by cell, and within a cell in the order of the scenario's strategies. */
  readonly results: readonly RunResult[];
  /** What the scenario allows but its author may not have meant. Read them before trusting the results. */
  readonly notes?: readonly string[] | undefined;
}

export function gainOver(baseline: StrategyResult | undefined, result: StrategyResult): number | null {
  if (!baseline?.meanMs || result.meanMs === null || baseline.overloaded || result.overloaded) return null;
  return 1 - result.meanMs / baseline.meanMs;
}
