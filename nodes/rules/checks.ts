import { parsePolicy } from '../../lib/index';
import { messageOf } from '../messageOf';
import { DURATION, inexactNumberIn, numberWithin, PEERS_IN_A_PRESET, type Range, splitTimes } from '../numbers';

/** Says what is wrong with a value, as the end of a sentence that starts with the field's label. */
export type Check = (text: string) => string | undefined;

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

export const computationTimes: Check = (text) => {
  const times = splitTimes(text);
  return times.some(numberIn(DURATION)) || ![1, PEERS_IN_A_PRESET].includes(times.length)
    ? `must be one number above 0, or ${PEERS_IN_A_PRESET} with commas between`
    : undefined;
};

export const hostAndPort: Check = (text) =>
  Number(/^(?:grpcs?:\/\/)?(?:\[[\da-f:.]+\]|[^\s:/[\]]+):(\d{1,5})$/i.exec(text)?.[1]) <= 65535
    ? undefined
    : 'must be host:port';

export const jsonArguments: Check = (text) => {
  try {
    JSON.parse(text);
  } catch {
    return 'must be a JSON list, such as ["asset1", 5]';
  }
  return inexactNumberIn(text) ? 'must have quotes around a number that is too long for JavaScript' : undefined;
};

export const policyText: Check = (text) => {
  try {
    parsePolicy(text);
    return undefined;
  } catch (error) {
    return `is wrong: ${messageOf(error)}`;
  }
};
