import { LRUCache } from '../bundled/lru';
import type { Clock } from './clock';

const MAX_ENTRIES = 1000;
const MAX_AGE_MS = 30_000;
const FRESH_ONLY = { allowStale: false, noDeleteOnStaleGet: true };

/** Remembers what was loaded for a while. Callers share a load in progress, and a failure is not remembered. */
export class Memo<T> {
  readonly #cache: LRUCache<string, { value: T }, () => Promise<T>>;

  /** @param expired - Whether an old value serves on while the next loads, or callers wait for that. */
  constructor(clock: Clock, expired: 'serves' | 'waits') {
    this.#cache = new LRUCache({
      max: MAX_ENTRIES,
      ttl: MAX_AGE_MS,
      ttlResolution: 0,
      // The cache takes a time of 0 for none.
      perf: { now: () => clock.now() + 1 },
      allowStale: expired === 'serves',
      noDeleteOnFetchRejection: true,
      ignoreFetchAbort: true,
      fetchMethod: async (_key, _old, { context: load }) => ({ value: await load() }),
    });
  }

  /** The value, unless it has to be loaded first or is due to be loaded again. */
  fresh(key: string): T | undefined {
    return this.#cache.get(key, FRESH_ONLY)?.value;
  }

  async get(key: string, load: () => Promise<T>): Promise<T> {
    return this.fresh(key) ?? (await this.#cache.forceFetch(key, { context: load })).value;
  }

  clear(): void {
    this.#cache.clear();
  }
}
