import type { Evidence } from '../evidence';

export const VERDICTS = ['agrees', 'partly', 'differs', 'too close to call', 'not simulated'] as const;
export type Verdict = (typeof VERDICTS)[number];

/** What the paper and our runs each give for a claim. */
export interface Finding {
  readonly paper: string;
  /** The rule that decides the verdict. */
  readonly test?: string;
  readonly ours: string;
  readonly detail?: string;
  readonly verdict: Verdict;
}

export interface Claim {
  /** The paper's statement, in our words. */
  readonly says: string;
  /** How we read it, where that matters. It must hold whatever the runs give. */
  readonly note?: string;
  readonly judge: (evidence: Evidence) => Finding;
}

export interface Topic {
  readonly title: string;
  readonly claims: readonly Claim[];
}

export function noted(claim: Claim, note: string): Claim {
  return { ...claim, note };
}

/** A claim that no simulation can settle. */
export function notSimulated(says: string, paper: string, reason: string): Claim {
  return { says, judge: () => ({ paper, ours: '–', detail: reason, verdict: 'not simulated' }) };
}
