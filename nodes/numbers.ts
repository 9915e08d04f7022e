// Numbers as people type them, read as they are in files. For the runtime and the editor alike.
import { parseNumber } from '../lib/input/numbers';
import { unitIn } from '../lib/input/timeCell';

/** The longest delay that JavaScript's timers accept. */
const MAX_TIMER_MS = 2 ** 31 - 1;
export const PEERS_IN_A_PRESET = 8;

export interface Range {
  readonly min?: number;
  readonly above?: number;
  readonly max?: number;
  readonly whole?: boolean;
  /** It is in ms, unless it names another unit. */
  readonly time?: boolean;
}

export const DURATION: Range = { above: 0, max: MAX_TIMER_MS, time: true };
export const COUNT: Range = { min: 1, whole: true };
export const WHOLE: Range = { min: 0, whole: true };
export const RATE: Range = { min: 0.001, max: 10_000 };
export const DELAY: Range = { min: 0, max: MAX_TIMER_MS, time: true };

/** The number that `given` is or spells, if that is in the range. */
export function numberWithin(given: string | number, range: Range): number | undefined {
  const { min = -Infinity, above = -Infinity, max = Infinity, whole = false, time = false } = range;
  const value = typeof given === 'number' ? given : spelledBy(given.trim(), time);
  const isNumber = whole ? Number.isInteger(value) : Number.isFinite(value);
  return isNumber && value >= min && value > above && value <= max ? value : undefined;
}

function spelledBy(text: string, isTime: boolean): number {
  const unit = (isTime && /\p{L}{1,12}$/u.exec(text)?.[0]) || '';
  const ms = unitIn(unit);
  const figure = ms === undefined ? text : text.slice(0, -unit.length).trim();
  return figure === '' ? NaN : (parseNumber(figure) ?? Number(figure)) * (ms ?? 1);
}

/** One time, or one for each of a preset's peers. A comma is a decimal mark unless it makes one for each. */
export function splitTimes(text: string): string[] {
  const split = (separator: RegExp): string[] => text.split(separator).filter((item) => item.trim() !== '');
  if (text.includes(';')) return split(/;/);
  return split(/,/).length === PEERS_IN_A_PRESET ? split(/,/) : split(/,(?!\d)/);
}

/** Whether JSON text has a number that `JSON.parse` would round, such as a 64-bit id. */
export function inexactNumberIn(json: string): boolean {
  if (!/[\d.]{16}|\de[+-]?\d{3}/i.test(json)) return false;
  const digitsOf = (number: string): string => number.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '');
  const outsideText = json.replace(/\\./g, '').replace(/"[^"]*"/g, '');
  const numbers = outsideText.match(/\d[\d.]*(?:e[+-]?\d+)?/gi) ?? [];
  return numbers.some((number) => digitsOf(number) !== digitsOf(String(Number(number))));
}
