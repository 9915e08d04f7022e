import { InvalidArgumentError } from 'commander';
import { parseNumber } from '../input/numbers';

/** Reads a flag's number, with a decimal point or comma. */
export function anyNumber(text: string): number {
  const value = parseNumber(text);
  if (value === undefined) throw new InvalidArgumentError('Expected a number, such as 8 or 0.5.');
  return value;
}

export function wholeNumberIn(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = parseNumber(text) ?? NaN;
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
  };
}
