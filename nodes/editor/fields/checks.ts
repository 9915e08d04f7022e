import { DELAY, DURATION, numberWithin, type Range, splitTimes } from '../../numbers';
import type { Check } from '../form/field';

export function numberIn(range: Range): Check {
  const { min, above, max, whole = false, time = false } = range;
  const wanted = [
    whole ? 'a whole number' : 'a number',
    min !== undefined && `from ${min}`,
    above !== undefined && `above ${above}`,
    max !== undefined && !time && `up to ${max}`,
  ];
  const problem = `must be ${wanted.filter(Boolean).join(' ')}`;
  return (text) => {
    if (numberWithin(text, range) !== undefined) return undefined;
    return time && numberWithin(text, { ...range, max: undefined }) ? `must be at most ${String(max)} ms` : problem;
  };
}

export const positive: Check = numberIn({ above: 0 });
export const nonNegative: Check = numberIn({ min: 0 });
export const counting: Check = numberIn({ min: 1, whole: true });

export const duration: Check = numberIn(DURATION);
export const delay: Check = numberIn(DELAY);

export const durations: Check = (text) =>
  splitTimes(text).some(duration) ? 'must be numbers above 0, with commas between' : undefined;

export const hostAndPort: Check = (text) => (/^\S+:\d{1,5}$/.test(text) ? undefined : 'must be host:port');

export const jsonList: Check = (text) => {
  const problem = 'must be a JSON list, such as ["asset1", 5]';
  try {
    return Array.isArray(JSON.parse(text)) ? undefined : problem;
  } catch {
    return problem;
  }
};
