import { foldKey, withoutAccents } from './keys';

/** The positions at which a name stands. */
export type NameIndex = (name: string) => readonly number[];

/** Finds names as spelt or, failing that, without regard to letter case, accents, blanks, `-` and `_`. */
export function nameIndex(names: readonly (string | undefined)[]): NameIndex {
  const fold = (name: string): string => foldKey(withoutAccents(name));
  const exact = new Map<string, number[]>();
  const folded = new Map<string, number[]>();
  const add = (index: Map<string, number[]>, key: string, position: number): void => {
    if (index.has(key)) index.get(key)?.push(position);
    else index.set(key, [position]);
  };
  names.forEach((name, position) => {
    if (name === undefined) return;
    add(exact, name, position);
    add(folded, fold(name), position);
  });
  return (name) => exact.get(name) ?? folded.get(fold(name)) ?? [];
}
