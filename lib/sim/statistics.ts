import { mean, quantileSorted, sampleStandardDeviation } from 'simple-statistics';
import type { LatencySummary } from './result';

const BATCHES = 20;
/** Student's t at 97.5% for the 19 degrees of freedom that the batches give. */
const T_QUANTILE = 2.093;
const MIN_BATCH_SIZE = 10;
const GROWTH_OF_AN_UNSTABLE_RUN = 1.5;

const PROBABILITIES = [0.01, ...Array.from({ length: 19 }, (_, step) => (step + 1) / 20), 0.98, 0.99, 0.995, 0.999];

export interface LatencyStatistics {
  readonly summary: LatencySummary;
  readonly quantiles: [number, number][];
}

/** @param latencies - In the order the transactions arrived. */
export function describeLatencies(latencies: readonly number[]): LatencyStatistics {
  if (latencies.length === 0) {
    return { summary: { meanMs: null, ci95Ms: null, p50Ms: null, p99Ms: null }, quantiles: [] };
  }
  // A typed array sorts numbers natively, many times faster than a comparator does.
  const sorted = Float64Array.from(latencies).sort() as unknown as number[];
  const quantile = (probability: number): number => quantileSorted(sorted, probability);
  return {
    summary: { meanMs: mean(latencies), ci95Ms: halfWidth(latencies), p50Ms: quantile(0.5), p99Ms: quantile(0.99) },
    quantiles: PROBABILITIES.map((probability) => [probability, quantile(probability)]),
  };
}

/** Whether each quarter of the run was slower than the one before, and the last much slower than the first. */
export function keepsGrowing(latencies: readonly number[]): boolean {
  if (latencies.length < 4 * MIN_BATCH_SIZE) {
    return false;
  }
  const [first, second, third, last] = batchMeans(latencies, 4) as [number, number, number, number];
  return first < second && second < third && third < last && last > GROWTH_OF_AN_UNSTABLE_RUN * first;
}

/** Successive latencies share queues and are correlated, but the means of long batches are nearly independent. */
function halfWidth(latencies: readonly number[]): number | null {
  if (latencies.length < BATCHES * MIN_BATCH_SIZE) {
    return null;
  }
  return (T_QUANTILE * sampleStandardDeviation(batchMeans(latencies, BATCHES))) / Math.sqrt(BATCHES);
}

function batchMeans(values: readonly number[], batches: number): number[] {
  const edge = (batch: number): number => Math.floor((batch * values.length) / batches);
  return Array.from({ length: batches }, (_, batch) => mean(values.slice(edge(batch), edge(batch + 1))));
}
