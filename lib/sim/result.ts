/** Latencies of the successful transactions after warm-up. Each figure is `null` when there are none. */
export interface LatencySummary {
  readonly meanMs: number | null;
  /** Half the width of the mean's 95% confidence interval, by batch means; `null` with too few transactions. */
  readonly ci95Ms: number | null;
  readonly p50Ms: number | null;
  readonly p99Ms: number | null;
}

/** How much one peer was used in a run. */
export interface PeerResult {
  readonly id: string;
  /** The share of the transactions that asked this peer. */
  readonly askedShare: number;
  /** The share of the transactions that used its endorsement. */
  readonly usedShare: number;
  /** Work offered over capacity while transactions arrived. Above 1, its queue grows without end. */
  readonly utilization: number;
}

/** How one strategy fared in one setup. */
export interface StrategyResult extends LatencySummary {
  readonly strategy: string;
  /** Transactions after warm-up, the failed ones included. */
  readonly transactions: number;
  readonly failed: number;
  /** Transactions endorsed by lagging peers alone, which would fail at commit if they read a changed key. */
  readonly stale: number;
  readonly requestsPerTransaction: number;
  /** Queues grew, stood or swung without bound, so the figures depend on the run's length and describe no steady state. */
  readonly overloaded: boolean;
  /** The latency distribution, as pairs of a probability and its quantile in ms. */
  readonly quantiles: readonly (readonly [number, number])[];
  readonly groups: Readonly<Record<string, LatencySummary>>;
  readonly peers: readonly PeerResult[];
}
