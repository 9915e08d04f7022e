import type { Random } from './strategy';

/** The items in a random order. */
export function shuffled<E>(items: readonly E[], random: Random): E[] {
  const result = items.slice();
  for (let last = result.length - 1; last > 0; last--) {
    const other = Math.floor(random() * (last + 1));
    const moved = result[last] as E;
    result[last] = result[other] as E;
    result[other] = moved;
  }
  return result;
}
