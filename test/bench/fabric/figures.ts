import { max, mean, quantile, sampleStandardDeviation } from 'simple-statistics';
import type { Execution } from '../../network/chaincode/journal';
import type { Sample } from './contenders';

export const STALL_MS = 500;

/** How one contender did in one case. Times are in milliseconds, and count the failed calls too. */
export interface Figures {
  readonly contender: string;
  readonly calls: number;
  readonly mean: number;
  /** Half the width of the mean's 95% confidence interval. */
  readonly margin: number;
  readonly p50: number;
  readonly p99: number;
  readonly max: number;
  readonly failed: number;
  readonly stalled: number;
  /** Per transaction, as the chaincode itself counted them. */
  readonly executions: number;
}

export function figuresOf(contender: string, all: readonly Sample[], executions: readonly Execution[]): Figures {
  const samples = all.filter((sample) => sample.contender === contender);
  const ids = new Set(samples.map(({ transactionId }) => transactionId));
  const times = samples.map(({ ms }) => ms);
  return {
    contender,
    calls: samples.length,
    mean: mean(times),
    margin: (1.96 * sampleStandardDeviation(times)) / Math.sqrt(times.length),
    p50: quantile(times, 0.5),
    p99: quantile(times, 0.99),
    max: max(times),
    failed: samples.filter(({ ok }) => !ok).length,
    stalled: times.filter((ms) => ms > STALL_MS).length,
    executions: executions.filter(({ transactionId }) => ids.has(transactionId)).length / samples.length,
  };
}

export const FIGURE_TITLES = ['client', 'calls', 'mean ms', 'p50', 'p99', 'max', 'failed', 'executions/tx'];

export function figureCells({ contender, calls, mean, margin, p50, p99, max, failed, executions }: Figures): string[] {
  const times = [`${mean.toFixed(1)} ± ${margin.toFixed(1)}`, ...[p50, p99, max].map((ms) => ms.toFixed(0))];
  return [contender, String(calls), ...times, String(failed), executions.toFixed(2)];
}
