import { quantile } from 'simple-statistics';
import { markdownTable } from '../network/markdown';
import type { Call } from './observer';
import { phases, STRETCHES } from './phases';

const OUTCOMES = ['committed', 'read', 'rejected', 'conflict', 'stale', 'shed', 'failed'] as const;

/** The outcomes and times of the calls that began in each phase, and the errors of those that failed. */
export function phaseTable(calls: readonly Call[]): string {
  const stretches = STRETCHES.map(({ name }) => ({ name, seconds: '-' }));
  const rows = [...phases, ...stretches].map(({ name, seconds }) => {
    const ends = calls.flatMap(({ phase, ended }) => (phase === name && ended ? [ended] : []));
    const served = ends.filter(({ outcome }) => outcome !== 'shed');
    const spread = (time: 'answerMs' | 'totalMs'): string => {
      const times = served.map((ended) => ended[time]);
      return times.length === 0 ? '-' : [0.5, 0.99].map((rank) => quantile(times, rank).toFixed(0)).join(' / ');
    };
    const counts = OUTCOMES.map((outcome) => ends.filter((ended) => ended.outcome === outcome).length);
    return [name, seconds, ...counts, spread('answerMs'), spread('totalMs')];
  });
  const titles = ['phase', 's', ...OUTCOMES, 'endorse or evaluate, p50 / p99 ms', 'whole call, p50 / p99 ms'];
  const errors = calls.flatMap(({ phase, ended }) =>
    ended?.outcome === 'failed' ? [`- ${phase}: ${ended.error}`] : [],
  );
  return [markdownTable(titles, rows), [...new Set(errors)].slice(0, 20).join('\n')].join('\n\n').trimEnd();
}
