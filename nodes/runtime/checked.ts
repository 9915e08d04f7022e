import type { NodeType, Numeric, SettingsByType } from '../contract/settings';
import { numberWithin } from '../numbers';
import { problemWith, type Rule, textOf } from '../rules/rule';
import { RULES } from '../rules/rules';
import { describe } from './values';

/** Settings that have passed their rules: numbers are numbers, and a field that does not apply is left out. */
export type Checked<S> = {
  readonly [Name in keyof S]: Name extends 'meanMs' ? S[Name] : [Numeric] extends [S[Name]] ? number : S[Name];
};

/** @throws with the first thing that the node's dialog would mark. */
export function checked<T extends NodeType>(type: T, settings: SettingsByType[T]): Checked<SettingsByType[T]> {
  const result: Record<string, unknown> = { ...settings };
  for (const [name, rule] of Object.entries(RULES[type] ?? {}) as [string, Rule<object>][]) {
    const value = result[name];
    const problem = problemWith(rule, name, value, settings, { quote: describe });
    if (problem) {
      throw new RangeError(`${rule.label ?? name} ${problem}`);
    }
    if (rule.when?.(settings) === false) {
      result[name] = undefined;
    } else if (rule.range) {
      result[name] = numberWithin(textOf(value), rule.range);
    }
  }
  return result as Checked<SettingsByType[T]>;
}
