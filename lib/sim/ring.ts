/** A place in a {@link Ring}. */
export class RingItem {
  before: RingItem = this;
  after: RingItem = this;

  unlink(): void {
    this.before.after = this.after;
    this.after.before = this.before;
    this.before = this.after = this;
  }
}

/** Items in the order they joined, each in one ring at most. For items that come and go with every call, a Set is slow. */
export class Ring<T extends RingItem> {
  readonly #ends = new RingItem();

  take(item: T): void {
    item.unlink();
    item.before = this.#ends.before;
    item.after = this.#ends;
    item.before.after = this.#ends.before = item;
  }

  toArray(): T[] {
    const items: T[] = [];
    for (let item = this.#ends.after; item !== this.#ends; item = item.after) {
      items.push(item as T);
    }
    return items;
  }
}
