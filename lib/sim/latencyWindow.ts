import { mean, quantileSorted } from 'simple-statistics';

/** Bounds the memory of a long window at a high rate. Past it, the window is in effect shorter. */
const MAX_SAMPLES = 100_000;

/** How one transaction ended. */
export interface LatencySample {
  readonly ok: boolean;
  readonly latencyMs: number;
  /** How many peers were asked. */
  readonly asked: number;
  /** The peers whose replies were used. */
  readonly endorsers: readonly string[];
}

/** The figures of a {@link LatencyWindow} at one moment. */
export interface WindowSummary {
  /** Transactions in the window, the failed ones included. */
  readonly count: number;
  readonly failed: number;
  readonly perSecond: number;
  readonly requestsPerTransaction: number;
  /** Of the successes; `null` without any. */
  readonly meanMs: number | null;
  readonly p50Ms: number | null;
  readonly p95Ms: number | null;
  readonly p99Ms: number | null;
  /** Each peer's part, from 0 to 1, of the endorsements used, in the order of their names. */
  readonly shares: readonly { readonly peer: string; readonly share: number }[];
}

/** Statistics of the transactions that ended in the last `windowMs`, or of the latest 100,000 if that is fewer. */
export class LatencyWindow {
  readonly #windowMs: number;
  #entries: { readonly at: number; readonly sample: LatencySample }[] = [];
  /** Entries before this one have left the window. They are cut off in bulk, since `shift` is slow on long arrays. */
  #first = 0;
  /** From when on no sample is missing. */
  #completeSince: number | undefined;

  /** @throws RangeError unless `windowMs` is above 0. */
  constructor(windowMs: number) {
    if (!(windowMs > 0)) {
      throw new RangeError(`The window must be longer than 0 ms, not ${windowMs}`);
    }
    this.#windowMs = windowMs;
  }

  /**
   * Records a transaction that has just ended.
   *
   * @param now - In ms, on a clock that never goes back.
   */
  add(sample: LatencySample, now: number): void {
    this.#completeSince ??= now;
    this.#entries.push({ at: now, sample });
    if (this.#entries.length - this.#first > MAX_SAMPLES) {
      this.#completeSince = this.#entries[this.#first++]?.at;
    }
    this.#expire(now);
  }

  /** The figures for the window that ends at `now`. */
  summary(now: number): WindowSummary {
    this.#expire(now);
    const samples = this.#entries.slice(this.#first).map(({ sample }) => sample);
    const latencies = samples.filter(({ ok }) => ok).map(({ latencyMs }) => latencyMs);
    const sorted = Float64Array.from(latencies).sort() as unknown as number[];
    const quantile = (probability: number): number | null =>
      latencies.length > 0 ? quantileSorted(sorted, probability) : null;
    const spanMs = Math.min(this.#windowMs, now - (this.#completeSince ?? now)) || this.#windowMs;
    return {
      count: samples.length,
      failed: samples.length - latencies.length,
      perSecond: (1000 * samples.length) / spanMs,
      requestsPerTransaction: samples.length > 0 ? mean(samples.map(({ asked }) => asked)) : 0,
      meanMs: latencies.length > 0 ? mean(latencies) : null,
      p50Ms: quantile(0.5),
      p95Ms: quantile(0.95),
      p99Ms: quantile(0.99),
      shares: sharesOf(samples),
    };
  }

  #expire(now: number): void {
    while ((this.#entries[this.#first]?.at ?? Infinity) <= now - this.#windowMs) {
      this.#first++;
    }
    if (this.#first > this.#entries.length / 2) {
      this.#entries = this.#entries.slice(this.#first);
      this.#first = 0;
    }
  }
}

function sharesOf(samples: readonly LatencySample[]): WindowSummary['shares'] {
  const uses = new Map<string, number>();
  let total = 0;
  for (const { endorsers } of samples) {
    for (const peer of endorsers) {
      uses.set(peer, (uses.get(peer) ?? 0) + 1);
      total++;
    }
  }
  return [...uses]
    .map(([peer, used]) => ({ peer, share: used / total }))
    .sort((a, b) => a.peer.localeCompare(b.peer, 'en', { numeric: true }));
}
