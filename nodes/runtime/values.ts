// Readers for what dialogs save and messages bring. Each takes the value's name, for its error, and returns
// `undefined` for a blank.
import { numberWithin, type Range } from '../numbers';

export { DELAY, DURATION, type Range } from '../numbers';

const MAX_QUOTED_LENGTH = 40;

export const COUNT: Range = { min: 1, whole: true };
export const SEED: Range = { min: 0, whole: true };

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

export function readText(name: string, given: unknown): string | undefined {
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

/** The rows of a dialog's list. */
export function readRows<R>(name: string, rows: readonly R[] | undefined): readonly R[] {
  if (!isBlank(rows) && !(Array.isArray(rows) && rows.every(isRecord))) {
    throw new TypeError(`${name} must be a list of objects`);
  }
  return Array.isArray(rows) ? (rows as readonly R[]) : [];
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

function describe(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.length > MAX_QUOTED_LENGTH ? `${value.slice(0, MAX_QUOTED_LENGTH)}…` : value);
  }
  if (typeof value === 'number' || typeof value === 'boolean') {
    return String(value);
  }
  return Array.isArray(value) ? 'a list' : 'an object';
}
