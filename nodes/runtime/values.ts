// Readers for what dialogs save and messages bring. Each takes the value's name, for its error, and returns
// `undefined` for a blank.
import { numberWithin, type Range } from '../numbers';
import { looksLikeKey, withoutKeys } from '../rules/keys';

const MAX_QUOTED_LENGTH = 40;

export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && value.trim() === '');
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  // By its tag, since an object made in a Function node has another realm's prototype.
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** TCP, UDP, MQTT and file nodes bring their text as a Buffer. */
export function decoded(value: unknown): unknown {
  return Buffer.isBuffer(value) ? value.toString() : value;
}

/** A name or a path. Errors quote such text, whole or in part and in any letter case, so it may not be a key. */
export function readText(name: string, given: unknown): string | undefined {
  const text = readSecret(name, given);
  if (text !== undefined && looksLikeKey(text)) {
    throw new TypeError(`${name} looks like a private key, and must be a path or a name`);
  }
  return text;
}

export function readSecret(name: string, given: unknown): string | undefined {
  const value = decoded(given);
  if (isBlank(value)) {
    return undefined;
  }
  if (typeof value !== 'string' && typeof value !== 'number') {
    throw new TypeError(`${name} must be text, not ${describe(value)}`);
  }
  return String(value).trim();
}

export function readNumber(name: string, value: unknown, range: Range = {}): number | undefined {
  if (isBlank(value)) {
    return undefined;
  }
  const number = typeof value === 'string' || typeof value === 'number' ? numberWithin(value, range) : undefined;
  if (number === undefined) {
    throw new RangeError(`${name} must be ${describeRange(range)}, not ${describe(value)}`);
  }
  return number;
}

export function readChoice<C extends string>(name: string, value: unknown, choices: readonly C[]): C | undefined {
  const text = readText(name, value)?.toLowerCase();
  const choice = choices.find((each) => each.toLowerCase() === text);
  if (text !== undefined && choice === undefined) {
    throw new RangeError(`${name} must be one of ${choices.join(', ')}, not ${describe(value)}`);
  }
  return choice;
}

export function readFlag(name: string, value: unknown): boolean | undefined {
  if (isBlank(value)) {
    return undefined;
  }
  return typeof value === 'boolean' ? value : readChoice(name, value, ['true', 'false']) === 'true';
}

/** A list of names, or text with commas between them. */
export function readNames(name: string, value: unknown): string[] | undefined {
  if (isBlank(value)) {
    return undefined;
  }
  const items: unknown = typeof value === 'string' ? value.split(',') : value;
  if (!Array.isArray(items)) {
    throw new TypeError(`${name} must be a list of names, not ${describe(value)}`);
  }
  return items.flatMap((item: unknown) => readText(`Each of ${name}`, item) ?? []);
}

export function required<V>(name: string, value: V | undefined): V {
  if (value === undefined) {
    throw new TypeError(`${name} is missing`);
  }
  return value;
}

function describeRange({ min, above, max, whole }: Range): string {
  const bounds = Object.entries({ 'at least': min, above, 'at most': max })
    .filter(([, bound]) => bound !== undefined)
    .map(([words, bound]) => `${words} ${String(bound)}`);
  return [whole ? 'a whole number' : 'a number', ...bounds].join(', ');
}

export function describe(value: unknown): string {
  if (typeof value === 'string') {
    const text = withoutKeys(value);
    return JSON.stringify(text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text);
  }
  if (typeof value === 'number' || typeof value === 'boolean') {
    return String(value);
  }
  return Array.isArray(value) ? 'a list' : 'an object';
}
