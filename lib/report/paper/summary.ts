import { geometricMean, mean } from 'simple-statistics';
import { counted, measured, percent, strategyLabel } from '../format';
import { type Content, markup } from '../page/markup';
import { tiles } from '../page/page';
import { numberColumns, table } from '../page/table';
import { groupBy } from '../../policy/groupBy';
import { extent } from '../plots/scales';
import { savingsOverDslm } from './claims/headline';
import { countOf, type JudgedClaim } from './claims/judge';
import type { Evidence, Observation } from './evidence';
import type { Experiment } from './experiments';

const DESCRIPTIONS: Readonly<Record<string, string>> = {
  open: 'the half of the peers that were fastest last time, one of them swapped for a probe',
  'rnd-half': 'half of the peers, at random',
  'rnd-load': 'as many random peers as the model advises; it is told the load',
  dslm: 'the least loaded of a random half',
  'ood-half': 'an oracle: the peer that will answer first, filled up to half with the slowest',
  adaptive:
    'rx-endorse’s default, not in the paper: those forecast to be fastest, spares that pay off, and more when replies are overdue',
};

export const STANDING_TITLES = [
  'Mean ÷ OPEN’s',
  'Best setting',
  'Worst setting',
  'p99 ÷ OPEN’s',
  'Requests per transaction',
];

const ADAPTIVE = { strategy: 'adaptive' };

/** The three results that a reader should see first. */
export function headlines(evidence: Evidence, claims: readonly JudgedClaim[]): Content {
  const largest = (savings: readonly { value: number }[]): string => percent((savings[0]?.value ?? NaN) / 100);
  const inS3 = savingsOverDslm(evidence, { experiment: ['bimodal', 'bimodal-exponential'], network: 's3', load: 0.8 });
  const adaptive = againstOpen(evidence, evidence.where(ADAPTIVE), 'meanMs');
  const [best, worst] = extent(adaptive).map(times);
  const judged = claims.length - countOf(claims, 'not simulated');
  return tiles([
    [
      `up to ${largest(inS3)}`,
      `less latency with OPEN than with DSLM in S3 at load 0.8, where the paper reports up to 70%; up to ${largest(savingsOverDslm(evidence))} over all experiments`,
    ],
    [
      `${countOf(claims, 'agrees')} of ${judged}`,
      `numbers and claims agree; ${countOf(claims, 'partly')} hold partly, ${countOf(claims, 'differs')} differ and ${countOf(claims, 'too close to call')} are too close to call`,
    ],
    [
      typical(adaptive),
      `the adaptive strategy’s latency against OPEN’s: the geometric mean of ${counted(adaptive.length, 'setting')}, from ${best} to ${worst}`,
    ],
  ]);
}

/** Each strategy against OPEN in the load experiment, and the adaptive one against it in every experiment. */
export function strategyTables(evidence: Evidence): Content {
  const columns = numberColumns(...STANDING_TITLES);
  const strategies = [...groupBy(evidence.where({ experiment: 'load' }), ({ result }) => result.strategy)].map(
    ([strategy, runs]) => [
      markup`<span class="wrapped"><b>${strategyLabel(strategy)}</b><small>${DESCRIPTIONS[strategy]}</small></span>`,
      ...standing(evidence, runs),
    ],
  );
  return [
    markup`<p>Each strategy against OPEN in the load experiment. Ratios are geometric means over the settings, without any
that is overloaded, and lower is better.</p>`,
    table('Strategies', [{ title: 'Strategy, and whom it asks' }, ...columns], strategies),
    markup`<h3>The adaptive strategy in each experiment</h3>`,
    table('The adaptive strategy', [{ title: 'Experiment' }, ...columns], adaptiveByExperiment(evidence)),
  ];
}

export function adaptiveByExperiment(evidence: Evidence): string[][] {
  return [...groupBy(evidence.where(ADAPTIVE), ({ at }) => String(at.experiment))].map(([experiment, runs]) => [
    evidence.results[experiment as Experiment].scenario.name ?? experiment,
    ...standing(evidence, runs),
  ]);
}

function standing(evidence: Evidence, runs: readonly Observation[]): string[] {
  const means = againstOpen(evidence, runs, 'meanMs');
  return [
    typical(means),
    ...extent(means).map(times),
    typical(againstOpen(evidence, runs, 'p99Ms')),
    measured(mean(runs.map(({ result }) => result.requestsPerTransaction))),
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
  return times(ratios.length > 0 ? geometricMean(ratios) : NaN);
}

function times(ratio: number): string {
  return Number.isFinite(ratio) ? `${measured(ratio)}×` : measured(null);
}
