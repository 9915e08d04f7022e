import { distance as editDistance } from 'fastest-levenshtein';

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The form in which keys are compared: `meanMs`, `MeanMS`, `mean_ms` and `mean-ms` are one key. */
export function foldKey(key: string): string {
  return key.toLowerCase().replace(/[\s_-]/g, '');
}

/** The key of `record` that means `name`, as the user spelt it. The exact spelling wins. */
export function findKey(record: unknown, name: string): string | undefined {
  if (!isRecord(record)) return undefined;
  if (Object.hasOwn(record, name)) return name;
  const folded = foldKey(name);
  return Object.keys(record).find((key) => foldKey(key) === folded);
}

/** The value under `name` in any letter case; `undefined` when it is absent or `record` is no mapping. */
export function field(record: unknown, name: string): unknown {
  const key = findKey(record, name);
  return key === undefined ? undefined : (record as Record<string, unknown>)[key];
}

export function withoutAccents(text: string): string {
  return text.normalize('NFD').replace(/\p{M}/gu, '');
}

/** The known word that a misspelt one most likely stands for, if any is close. */
export function closest(word: string, known: Iterable<string>): string | undefined {
  const typed = foldKey(withoutAccents(word.slice(0, 100)));
  let best: string | undefined;
  let bestDistance = Math.max(2, typed.length / 3) + 0.01;
  for (const candidate of known) {
    const folded = foldKey(withoutAccents(candidate.slice(0, 100)));
    const abbreviates =
      Math.min(typed.length, folded.length) > 2 && (folded.startsWith(typed) || typed.startsWith(folded));
    const distance = Math.min(editDistance(typed, folded), abbreviates ? 2 : Infinity);
    if (distance < bestDistance && distance < typed.length) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

/** `; did you mean "x"?` to end a message with, or nothing. */
export function suggestion(word: string, known: Iterable<string>): string {
  const match = closest(word, known);
  return match === undefined ? '' : `; did you mean ${JSON.stringify(match)}?`;
}
