/** A place in a {@link Ring}. */
export class Link {
  before: Link = this;
  after: Link = this;

  unlink(): void {
    this.before.after = this.after;
    this.after.before = this.before;
    this.before = this.after = this;
  }
}

/** Items in the order they joined, each in one ring at most. For items that come and go with every call, a Set is slow. */
export class Ring<T extends Link> {
  readonly #ends = new Link();

  get isEmpty(): boolean {
    return this.#ends.after === this.#ends;
  }

  take(item: T): void {
    item.unlink();
    item.before = this.#ends.before;
    item.after = this.#ends;
    item.before.after = this.#ends.before = item;
  }

  toArray(): T[] {
    const items: T[] = [];
    for (let link = this.#ends.after; link !== this.#ends; link = link.after) {
      items.push(link as T);
    }
    return items;
  }
}
