import type { StrategyResult } from '../../sim/result';
import type { Point } from '../plots/point';

/** A figure of a run that can be plotted. */
export interface Metric {
  readonly title: string;
  readonly axis: string;
  /** Whether a log scale may be used, as suits figures that are compared by their ratios. */
  readonly isLatency: boolean;
  readonly of: (result: StrategyResult) => Omit<Point, 'series'>;
}

export const MEAN: Metric = {
  title: 'Mean latency',
  axis: 'Mean latency (ms)',
  isLatency: true,
  of: ({ meanMs, ci95Ms, overloaded }) => ({ value: meanMs, margin: ci95Ms, overloaded }),
};

export const P99: Metric = {
  title: '99th percentile',
  axis: 'p99 latency (ms)',
  isLatency: true,
  of: ({ p99Ms, overloaded }) => ({ value: p99Ms, overloaded }),
};

export const REQUESTS: Metric = {
  title: 'Cost to the peers',
  axis: 'Requests per transaction',
  isLatency: false,
  of: ({ requestsPerTransaction }) => ({ value: requestsPerTransaction }),
};

export const FAILED: Metric = {
  title: 'Failures',
  axis: 'Failed transactions (%)',
  isLatency: false,
  of: ({ failed, transactions }) => ({ value: (100 * failed) / transactions }),
};
