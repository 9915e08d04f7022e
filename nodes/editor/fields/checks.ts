import type { Check } from '../form/field';

interface Range {
  readonly min?: number;
  readonly above?: number;
  readonly max?: number;
  readonly whole?: boolean;
}

export function numberIn({ min, above, max, whole = false }: Range): Check {
  const wanted = [
    whole ? 'a whole number' : 'a number',
    min !== undefined && `from ${min}`,
    above !== undefined && `above ${above}`,
    max !== undefined && `up to ${max}`,
  ];
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    const fits =
      (whole ? Number.isSafeInteger(value) : Number.isFinite(value)) &&
      value >= (min ?? -Infinity) &&
      value > (above ?? -Infinity) &&
      value <= (max ?? Infinity);
    return fits ? undefined : `must be ${wanted.filter(Boolean).join(' ')}`;
  };
}

export const positive: Check = numberIn({ above: 0 });
export const nonNegative: Check = numberIn({ min: 0 });
export const counting: Check = numberIn({ min: 1, whole: true });

/** A longer timer would fire at once. */
export const duration: Check = numberIn({ above: 0, max: 2 ** 31 - 1 });

export const positiveList: Check = (text) =>
  text.split(',').some(positive) ? 'must be numbers above 0, with commas between' : undefined;

export const hostAndPort: Check = (text) => (/^\S+:\d{1,5}$/.test(text) ? undefined : 'must be host:port');

export const jsonList: Check = (text) => {
  const problem = 'must be a JSON list, such as ["asset1", 5]';
  try {
    return Array.isArray(JSON.parse(text)) ? undefined : problem;
  } catch {
    return problem;
  }
};
