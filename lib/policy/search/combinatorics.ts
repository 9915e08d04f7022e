/** A sequence that can be read from its start any number of times. */
export type Replayable<T> = () => Iterable<T, unknown>;

// Both generators keep their own stack, so that a gate of any width fits.

/** Each way to take `size` of the items, in their order. */
export function* combinations<T>(items: readonly T[], size: number): Generator<T[], void> {
  if (size > items.length) return;
  const indexes = Array.from({ length: size }, (_, place) => place);
  for (;;) {
    yield indexes.map((index) => items[index] as T);
    const moved = indexes.findLastIndex((index, place) => index < items.length - size + place);
    if (moved < 0) return;
    let next = indexes[moved] as number;
    for (let place = moved; place < size; place++) indexes[place] = ++next;
  }
}

/** Each way to take one value from every sequence. */
export function* product<T>(sequences: readonly Replayable<T>[]): Generator<T[], void> {
  const readers: Iterator<T, unknown>[] = [];
  const values: T[] = [];
  for (let place = 0; place >= 0;) {
    const sequence = sequences[place];
    if (sequence === undefined) {
      yield [...values];
      place--;
      continue;
    }
    const next = (readers[place] ??= sequence()[Symbol.iterator]()).next();
    if (next.done) readers.length = place--;
    else values[place++] = next.value;
  }
}
