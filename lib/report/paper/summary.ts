import { geometricMean, mean } from 'simple-statistics';
import { measured, percent, strategyLabel } from '../format';
import { type Content, markup } from '../page/markup';
import { tiles } from '../page/page';
import { numberColumns, table } from '../page/table';
import { groupBy } from '../parts/groupBy';
import { extent } from '../plots/scales';
import { savingsOverDslm } from './claims/headline';
import { countOf, type JudgedClaim } from './claims/judge';
import type { Evidence, Observation } from './evidence';

const DESCRIPTIONS: Readonly<Record<string, string>> = {
  open: 'the half of the peers that were fastest last time, one of them swapped for a probe',
  'rnd-half': 'half of the peers, at random',
  'rnd-load': 'as many random peers as the model advises; it is told the load',
  dslm: 'the least loaded of a random half',
  'ood-half': 'an oracle: the peer that will answer first, filled up to half with the slowest',
  adaptive:
    'rx-endorse’s default, not in the paper: those forecast to be fastest, spares that pay off, and more when replies are overdue',
};

/** The three results that a reader should see first. */
export function headlines(evidence: Evidence, claims: readonly JudgedClaim[]): Content {
  const largest = (savings: readonly { value: number }[]): string => percent((savings[0]?.value ?? NaN) / 100);
  const inS3 = savingsOverDslm(evidence, { experiment: ['bimodal', 'bimodal-exponential'], network: 's3', load: 0.8 });
  const adaptive = againstOpen(evidence, evidence.where({ experiment: 'load', strategy: 'adaptive' }), 'meanMs');
  const judged = claims.length - countOf(claims, 'not simulated');
  return tiles([
    [
      `up to ${largest(inS3)}`,
      `less latency with OPEN than with DSLM, where the paper reports up to 70%; up to ${largest(savingsOverDslm(evidence))} over all experiments`,
    ],
    [
      `${countOf(claims, 'agrees')} of ${judged}`,
      `numbers and claims agree; ${countOf(claims, 'partly')} hold partly, ${countOf(claims, 'differs')} differ and ${countOf(claims, 'too close to call')} are too close to call`,
    ],
    [typical(adaptive), 'OPEN’s mean latency with the adaptive strategy, as a geometric mean over the load experiment'],
  ]);
}

/** Each strategy against OPEN, over every cell of the load experiment. */
export function strategiesTable(evidence: Evidence): Content {
  const strategies = groupBy(evidence.where({ experiment: 'load' }), ({ result }) => result.strategy);
  const rows = [...strategies].map(([strategy, runs]) => {
    const means = againstOpen(evidence, runs, 'meanMs');
    return [
      markup`<span class="wrapped"><b>${strategyLabel(strategy)}</b><small>${DESCRIPTIONS[strategy]}</small></span>`,
      typical(means),
      ...extent(means).map((ratio) => `${measured(ratio)}×`),
      typical(againstOpen(evidence, runs, 'p99Ms')),
      measured(mean(runs.map(({ result }) => result.requestsPerTransaction))),
    ];
  });
  const columns = [
    { title: 'Strategy, and whom it asks' },
    ...numberColumns('Mean ÷ OPEN’s', 'Best cell', 'Worst cell', 'p99 ÷ OPEN’s', 'Requests per transaction'),
  ];
  return [
    table('Strategies', columns, rows),
    markup`<small>Geometric means over the cells of the load experiment, leaving out any that is overloaded. Lower is better.</small>`,
  ];
}

function againstOpen(evidence: Evidence, runs: readonly Observation[], key: 'meanMs' | 'p99Ms'): number[] {
  return runs.flatMap(({ at, result }) => {
    const open = evidence.one({ ...at, strategy: 'open' }).result;
    const [own, opens] = [result[key], open[key]];
    return own === null || opens === null || result.overloaded || open.overloaded ? [] : [own / opens];
  });
}

function typical(ratios: number[]): string {
  return ratios.length > 0 ? `${measured(geometricMean(ratios))}×` : measured(null);
}
