import type { Outcome } from '../core/outcome';
import type { Engine } from './engine';
import { QueueWatch, SATURATED } from './queueWatch';
import type { LatencySummary, PeerResult, StrategyResult } from './result';
import type { Setup } from './setup';
import { STALE } from './simulatedPeer';
import { describeLatencies, keepsGrowing } from './statistics';
import type { Workload } from './workload';

/** Keeps the figures of one run. */
export class Recorder {
  readonly #firstMeasured: number;
  /** By order of arrival, which batch means depend on. NaN for a failure. */
  readonly #latencies: Float64Array;
  readonly #clients: Int32Array;
  readonly #used = new Map<string, number>();
  readonly #queues: QueueWatch;
  #callsInWarmUp = new Map<string, number>();
  #utilizations = new Map<string, number>();
  #asked = 0;
  #stale = 0;

  constructor(
    private readonly setup: Setup,
    private readonly engine: Engine,
  ) {
    this.#queues = new QueueWatch(setup);
    this.#firstMeasured = Math.floor(setup.transactions * setup.warmUp);
    this.#latencies = new Float64Array(setup.transactions - this.#firstMeasured);
    this.#clients = new Int32Array(this.#latencies.length);
  }

  arrived(index: number, client: number, now: number): void {
    if (index === this.#firstMeasured) {
      this.#callsInWarmUp = new Map(this.engine.servers.map(({ setup, calls }) => [setup.id, calls]));
    }
    if (index >= this.#firstMeasured) {
      this.#clients[index - this.#firstMeasured] = client;
    }
    if (index === this.setup.transactions - 1) {
      this.#utilizations = new Map(
        this.engine.servers.map(({ setup, offeredMs }) => [setup.id, offeredMs / (setup.cores * now)]),
      );
    }
  }

  settled(outcome: Outcome<Workload, string>, now: number): void {
    const slot = outcome.request.payload.index - this.#firstMeasured;
    if (slot < 0) {
      return;
    }
    this.#asked += outcome.asked;
    this.#latencies[slot] = outcome.ok ? outcome.latencyMs + (this.setup.overheadMs ?? 0) : NaN;
    if (outcome.ok) {
      for (const { peer } of outcome.endorsements) {
        this.#used.set(peer.id, (this.#used.get(peer.id) ?? 0) + 1);
      }
      this.#stale += Number(outcome.endorsements[0]?.reply === STALE);
      const endorsers = outcome.endorsements.map(({ peer }) => this.engine.serverOf(peer.id));
      this.#queues.endorsed(endorsers, outcome.latencyMs, now);
    }
  }

  result(strategy: string): StrategyResult {
    const transactions = this.#latencies.length;
    const latencies = this.#latenciesOf(() => true);
    const failed = transactions - latencies.length;
    const { summary, quantiles } = describeLatencies(latencies);
    const peers = this.setup.peers.map(({ id }): PeerResult => ({
      id,
      askedShare: (this.engine.serverOf(id).calls - (this.#callsInWarmUp.get(id) ?? 0)) / transactions,
      usedShare: (this.#used.get(id) ?? 0) / transactions,
      utilization: this.#utilizations.get(id) ?? 0,
    }));
    // A saturated peer alone proves nothing: it may get only spares. Timeouts cap the growth of latency.
    const isSaturated = peers.some(({ utilization }) => utilization > SATURATED);
    const overloaded = this.#queues.isStanding || (isSaturated && (failed > 0 || keepsGrowing(latencies)));
    return {
      strategy,
      ...summary,
      requestsPerTransaction: this.#asked / transactions,
      transactions,
      failed,
      stale: this.#stale,
      overloaded,
      quantiles,
      groups: this.#groups(),
      peers,
    };
  }

  #groups(): Record<string, LatencySummary> {
    return Object.fromEntries(
      Object.entries(this.setup.clientGroups).map(([name, clients]) => {
        const members = new Set(clients);
        return [name, describeLatencies(this.#latenciesOf((client) => members.has(client))).summary];
      }),
    );
  }

  #latenciesOf(includes: (client: number) => boolean): number[] {
    const latencies: number[] = [];
    this.#latencies.forEach((latencyMs, slot) => {
      if (!Number.isNaN(latencyMs) && includes(this.#clients[slot] as number)) {
        latencies.push(latencyMs);
      }
    });
    return latencies;
  }
}
