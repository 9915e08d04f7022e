/** A map that forgets the entry set longest ago once it holds too many. */
export class BoundedMap<K, V> extends Map<K, V> {
  readonly #limit: number;
  readonly #onEvict: ((value: V) => void) | undefined;

  constructor(limit: number, onEvict?: (value: V) => void) {
    super();
    this.#limit = limit;
    this.#onEvict = onEvict;
  }

  override set(key: K, value: V): this {
    this.delete(key);
    super.set(key, value);
    if (this.size > this.#limit) {
      const [oldKey, oldValue] = this.entries().next().value as [K, V];
      this.delete(oldKey);
      this.#onEvict?.(oldValue);
    }
    return this;
  }
}
