import { monotonicScheduler } from '../../lib/index';
import type { Endorsement } from '../contract/messages';
import type { LiveSeries } from '../contract/routes';

const CHART_SECONDS = 60;
const SHARE_SECONDS = 10;
/** More lines than a chart can show. It bounds the memory when messages name strategies without end. */
const MAX_SOURCES = 16;

interface Second {
  readonly latencies: Map<string, { sumMs: number; count: number }>;
  readonly uses: Map<string, number>;
}

/** The last minute of a network's successes, second by second, for the sidebar. */
export class Activity {
  readonly #seconds = new Map<number, Second>();
  readonly #now: () => number;

  constructor(now = (): number => monotonicScheduler.now()) {
    this.#now = now;
  }

  record({ ok, source, latencyMs, endorsers }: Endorsement): void {
    if (!ok) {
      return;
    }
    const { latencies, uses } = this.#current();
    const latency = latencies.get(source);
    if (latency) {
      latency.sumMs += latencyMs;
      latency.count++;
    } else if (latencies.size < MAX_SOURCES) {
      latencies.set(source, { sumMs: latencyMs, count: 1 });
    }
    for (const { peer } of endorsers) {
      uses.set(peer, (uses.get(peer) ?? 0) + 1);
    }
  }

  /** By peer name. */
  shares(): Map<string, number> {
    const uses = this.#latest(SHARE_SECONDS).flatMap((second) => [...(second?.uses ?? [])]);
    const total = uses.reduce((sum, [, used]) => sum + used, 0);
    const counts = new Map<string, number>();
    uses.forEach(([peer, used]) => counts.set(peer, (counts.get(peer) ?? 0) + used));
    return new Map([...counts].map(([peer, used]) => [peer, used / total]));
  }

  series(): LiveSeries[] {
    const seconds = this.#latest(CHART_SECONDS + 1).slice(0, -1);
    const newestFirst = new Set(seconds.toReversed().flatMap((second) => [...(second?.latencies.keys() ?? [])]));
    return [...newestFirst]
      .slice(0, MAX_SOURCES)
      .sort()
      .map((source) => ({
        source,
        meanMs: seconds.map((second) => {
          const latency = second?.latencies.get(source);
          return latency ? latency.sumMs / latency.count : null;
        }),
      }));
  }

  /** Oldest first, ending with the second now running. */
  #latest(count: number): (Second | undefined)[] {
    const first = this.#clock() - count + 1;
    return Array.from({ length: count }, (_, offset) => this.#seconds.get(first + offset));
  }

  #current(): Second {
    const clock = this.#clock();
    let second = this.#seconds.get(clock);
    if (!second) {
      second = { latencies: new Map(), uses: new Map() };
      this.#seconds.set(clock, second);
      [...this.#seconds.keys()]
        .filter((old) => old < clock - CHART_SECONDS)
        .forEach((old) => this.#seconds.delete(old));
    }
    return second;
  }

  #clock(): number {
    return Math.floor(this.#now() / 1000);
  }
}
