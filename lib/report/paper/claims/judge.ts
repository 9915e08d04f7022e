import type { Evidence } from '../evidence';
import type { Finding, Topic, Verdict } from './claim';
import { headline, testbed } from './headline';
import { equalPeers, mixedPeers } from './load';
import { model } from './model';
import { scaling } from './scaling';
import { setting } from './setting';
import { squareWave } from './squareWave';
import { variability } from './variability';

export interface JudgedClaim extends Finding {
  readonly topic: string;
  readonly says: string;
  readonly note?: string | undefined;
}

const TOPICS: readonly Topic[] = [
  headline,
  model,
  setting,
  equalPeers,
  mixedPeers,
  scaling,
  ...variability,
  squareWave,
  testbed,
];

/** Every number and claim of the paper, held against our runs. */
export function judgeClaims(evidence: Evidence): JudgedClaim[] {
  return TOPICS.flatMap(({ title, claims }) =>
    claims.map(({ says, note, judge }) => ({ topic: title, says, note, ...judge(evidence) })),
  );
}

export function countOf(claims: readonly JudgedClaim[], verdict: Verdict): number {
  return claims.filter((claim) => claim.verdict === verdict).length;
}
