import { monotonicScheduler } from '../../lib/index';
import type { Endorsement, Problem } from '../contract/messages';
import type { LiveSeries } from '../contract/routes';

const CHART_SECONDS = 60;
const SHARE_SECONDS = 10;
const STATUS_SECONDS = 5;
const MAX_LINES = 16;
/** It bounds the memory when messages name strategies without end. */
const MAX_SOURCES = 1000;

/** One source's requests in one second. */
interface Tally {
  count: number;
  failed: number;
  sumMs: number;
  lastError?: Problem | undefined;
}

interface Second {
  readonly tallies: Map<string, Tally>;
  readonly uses: Map<string, number>;
}

/** The last minute of a network's outcomes, second by second, for the sidebar and the statuses. */
export class Activity {
  readonly #seconds = new Map<number, Second>();
  /** The node that each source stands for. */
  readonly #owners = new Map<string, string>();
  readonly #now: () => number;

  constructor(now = (): number => monotonicScheduler.now()) {
    this.#now = now;
  }

  /** The name wanted, or with a number after it if another node has that. */
  claim(nodeId: string, wanted: string): string {
    let source = wanted;
    for (let number = 2; (this.#owners.get(source) ?? nodeId) !== nodeId; number++) {
      source = `${wanted} (${number})`;
    }
    if (this.#owners.size < MAX_SOURCES) {
      this.#owners.set(source, nodeId);
    }
    return source;
  }

  release(nodeId: string): void {
    this.#owners.forEach((owner, source) => owner === nodeId && this.#owners.delete(source));
  }

  record({ ok, source, latencyMs, endorsers, error }: Endorsement): void {
    const { tallies, uses } = this.#current();
    const tally = tallies.get(source) ?? { count: 0, failed: 0, sumMs: 0 };
    if (tallies.size < MAX_SOURCES) {
      tallies.set(source, tally);
    }
    tally.count++;
    if (!ok) {
      tally.failed++;
      tally.lastError = error;
      return;
    }
    tally.sumMs += latencyMs;
    for (const { peer } of endorsers) {
      uses.set(peer, (uses.get(peer) ?? 0) + 1);
    }
  }

  /** The last few seconds of these sources together. */
  recent(sources: ReadonlySet<string>): { count: number; failed: number; meanMs: number | null } {
    const total: Tally = { count: 0, failed: 0, sumMs: 0 };
    for (const [source, tally] of this.#latest(STATUS_SECONDS).flatMap((second) => [...(second?.tallies ?? [])])) {
      for (const figure of sources.has(source) ? (['count', 'failed', 'sumMs'] as const) : []) {
        total[figure] += tally[figure];
      }
    }
    return { count: total.count, failed: total.failed, meanMs: meanOf(total) };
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
    const newestFirst = new Set(seconds.toReversed().flatMap((second) => [...(second?.tallies.keys() ?? [])]));
    return [...newestFirst]
      .slice(0, MAX_LINES)
      .sort()
      .map((source) => {
        const tallies = seconds.map((second) => second?.tallies.get(source));
        const last = tallies.findLast((tally) => tally?.lastError)?.lastError;
        return {
          source,
          meanMs: tallies.map(meanOf),
          failed: tallies.map((tally) => tally?.failed ?? 0),
          ...(last && { lastError: { reason: last.reason, message: last.message } }),
        };
      });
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
      second = { tallies: new Map(), uses: new Map() };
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

function meanOf(tally: Tally | undefined): number | null {
  return tally && tally.count > tally.failed ? tally.sumMs / (tally.count - tally.failed) : null;
}
