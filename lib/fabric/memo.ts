import { BoundedMap } from './boundedMap';

interface Entry<T> {
  readonly promise: Promise<T>;
  loaded?: { readonly value: T };
  expiresAt: number;
}

const MAX_ENTRIES = 1000;
const MAX_AGE_MS = 30_000;

/** Remembers what was loaded for a while. Callers share a load in progress, and a failure is not remembered. */
export class Memo<T> {
  readonly #entries = new BoundedMap<string, Entry<T>>(MAX_ENTRIES);

  /** Waits for a new value if the old one has expired. */
  get(key: string, load: () => Promise<T>): Promise<T> {
    const known = this.#entries.get(key);
    if (known && performance.now() < known.expiresAt) {
      return known.promise;
    }
    const entry: Entry<T> = { promise: load(), expiresAt: Infinity };
    this.#entries.set(key, entry);
    entry.promise.then(
      (value) => Object.assign(entry, { loaded: { value }, expiresAt: performance.now() + MAX_AGE_MS }),
      () => this.#entries.get(key) === entry && this.#entries.delete(key),
    );
    return entry.promise;
  }

  /** Waits only for the first value: an expired one serves on while the next loads. */
  latest(key: string, load: () => Promise<T>): T | Promise<T> {
    const entry = this.#entries.get(key);
    if (!entry?.loaded) {
      return this.get(key, load);
    }
    if (performance.now() >= entry.expiresAt) {
      entry.expiresAt = performance.now() + MAX_AGE_MS;
      load().then(
        (value) => (entry.loaded = { value }),
        () => undefined,
      );
    }
    return entry.loaded.value;
  }

  expire(): void {
    this.#entries.forEach((entry) => (entry.expiresAt = entry.loaded ? 0 : Infinity));
  }

  clear(): void {
    this.#entries.clear();
  }
}
