// Rules that several nodes have.
import { COUNT, DURATION, WHOLE } from '../numbers';
import { policyText } from './checks';
import { type Rule, textOf } from './rule';

export type Rules<Settings> = { readonly [Name in keyof Settings]?: Rule<Settings> };

export const policy: Rule<object> = { label: 'Policy', check: policyText };
export const seed: Rule<object> = { label: 'Seed', range: WHOLE };
export const budget: Rule<object> = { label: 'Budget', range: { min: 1 } };
export const timeoutMs: Rule<object> = { label: 'Timeout', range: DURATION };
export const maxInFlight: Rule<object> = { label: 'In flight', range: COUNT };

/** Whether a setting is this word, in any letter case. */
export function is(value: unknown, word: string): boolean {
  return textOf(value).trim().toLowerCase() === word;
}

/** Whether a typed input may come to this word. A blank, a property or a placeholder leaves that open. */
export function mayRun(word: string, value: unknown, type?: string): boolean {
  return (type || 'str') !== 'str' || is(value, '') || textOf(value).startsWith('$') || is(value, word);
}
