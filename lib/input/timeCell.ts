import { isNumber } from './numbers';

/** What programs and people write where they have no exact figure. */
const placeholder = /^(-?(nan|inf(inity)?)|n\/a|null|timeout|#.*[!?a])$|^(about|approx\.?|ca\.?|[~≈<>]) ?\d/i;

/** What ping tools write for a packet that never came back, and tables for a pair that was not measured. */
const blank = /^([-–—*]?|nan|n\/a|null|timeout|timed out|lost|unreachable)$/i;

const units: readonly (readonly [spelling: RegExp, ms: number])[] = [
  [/^(ms|msecs?|milliseconds?)$/i, 1],
  [/^(s|secs?|seconds?)$/i, 1000],
  [/^([uµμ]s|microseconds?)$/i, 1e-3],
  [/^(ns|nanoseconds?)$/i, 1e-6],
];

export function withoutUnit(cell: string): string {
  return cell.replace(/\s?ms$/i, '');
}

export function holdsTime(cell = ''): boolean {
  return isNumber(withoutUnit(cell));
}

export function isBlank(cell = ''): boolean {
  return blank.test(cell);
}

/** Whether a cell is meant as a figure, readable or not, and so is no heading or name. */
export function isFigure(cell = ''): boolean {
  return holdsTime(cell) || placeholder.test(cell);
}

/** The milliseconds in the unit that a cell names, such as `s` or `(ms)`. */
export function unitIn(cell: string): number | undefined {
  const word = cell.replace(/^[([]|[)\]]$/g, '');
  return units.find(([spelling]) => spelling.test(word))?.[1];
}
