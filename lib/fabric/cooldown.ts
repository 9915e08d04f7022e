import { LRUCache } from '../bundled/lru';
import type { Clock } from './clock';

const MAX_KEYS = 1000;

/** Remembers why something failed, so that it is not tried again for a while. */
export class Cooldown<K extends object | string, V = true> {
  /** It grows as it fills, where one with a `max` would take all its memory at once. */
  readonly #causes = new LRUCache<K, { cause: V; until: number }>({ maxSize: MAX_KEYS, sizeCalculation: () => 1 });

  constructor(
    private readonly clock: Clock,
    private readonly ms: number,
  ) {}

  start(key: K, cause: V): void {
    this.#causes.set(key, { cause, until: this.clock.now() + this.ms });
  }

  /** The cause, until it is time to try again. */
  active(key: K): V | undefined {
    const entry = this.#causes.get(key);
    return entry && this.clock.now() < entry.until ? entry.cause : undefined;
  }

  /** The cause of late, or else a new one. */
  once(key: K, make: () => V): V {
    const active = this.active(key);
    const cause = active ?? make();
    if (active === undefined) {
      this.start(key, cause);
    }
    return cause;
  }

  /** The cause, however old, until `end` says that it is gone. */
  last(key: K): V | undefined {
    return this.#causes.get(key)?.cause;
  }

  end(key: K): void {
    this.#causes.delete(key);
  }

  clear(): void {
    this.#causes.clear();
  }
}
