import type { z } from 'zod';
import type { Path } from '../../input/document';
import { quoted } from '../../input/inputError';
import { isRecord, suggestion } from '../../input/keys';
import { isNumber } from '../../input/numbers';
import { refuse } from './settingError';
import { respell } from './spelling';

type Issue = z.core.$ZodIssue;

const typeNames: Readonly<Record<string, string>> = {
  int: 'a whole number',
  number: 'a number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'keys with values',
  record: 'keys with values',
};

/** Reads a value as people write it, and refuses it in plain words if it does not fit the schema. */
export function check<T extends z.ZodType>(schema: T, value: unknown, path: Path = []): z.output<T> {
  return checkExactly(schema, respell(schema, value, path), path);
}

/** For data that a program wrote. */
export function checkExactly<T extends z.ZodType>(schema: T, value: unknown, path: Path = []): z.output<T> {
  const parsed = schema.safeParse(value);
  return parsed.success ? parsed.data : explain(parsed.error.issues[0] as Issue, value, path);
}

function explain(issue: Issue, parent: unknown, parentPath: Path): never {
  const path = [...parentPath, ...issue.path];
  const value = issue.path.reduce((outer, step) => (outer as Record<PropertyKey, unknown> | undefined)?.[step], parent);
  if (issue.code !== 'invalid_union') return refuse(path, describe([issue], value));
  const firsts = issue.errors.map(([first]) => first as Issue);
  const meant = firsts.find((first) => first.path.length > 0 || !isMismatch(first));
  return meant ? explain(meant, value, path) : refuse(path, describe(firsts, value));
}

function isMismatch({ code }: Issue): boolean {
  return code === 'invalid_type' || code === 'invalid_value';
}

function describe(issues: readonly Issue[], value: unknown): string {
  const [issue] = issues as [Issue];
  if (value === undefined) return 'this key is required';
  if (issue.code === 'invalid_key') return 'a name must have 1 to 200 characters';
  if (issue.code === 'too_small') {
    if (issue.origin === 'array' || issue.origin === 'string') return 'must not be empty';
    return `must be ${issue.inclusive ? 'at least' : 'above'} ${Number(issue.minimum)}, not ${shown(value)}`;
  }
  if (issue.code === 'too_big') {
    const most = Number(issue.maximum);
    if (issue.origin === 'array') return `more than the limit of ${most} entries`;
    if (issue.origin === 'string') return `longer than the limit of ${most} characters`;
    return `${issue.inclusive ? `the limit is ${most}` : `must be below ${most}`}, and this is ${shown(value)}`;
  }
  if (!isMismatch(issue)) return issue.message;

  const choices = issues.flatMap((each) => (each.code === 'invalid_value' ? each.values.map(String) : []));
  const types = issues.flatMap((each) => (each.code === 'invalid_type' ? (typeNames[each.expected] ?? []) : []));
  const expected = new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(new Set([...choices, ...types]));
  if (typeof value !== 'string') return `expected ${expected}, not ${shown(value)}`;
  if (isNumber(value) && value.includes(',')) {
    const [thousands, decimals] = [value.replace(',', ''), value.replace(',', '.')];
    return `${shown(value)} could hold thousands or decimals; write ${thousands} or ${decimals}`;
  }
  return `expected ${expected}, not ${shown(value)}${suggestion(value, choices)}`;
}

function shown(value: unknown): string {
  if (typeof value === 'string') return quoted(value);
  if (Array.isArray(value)) return 'a list';
  if (isRecord(value)) return 'keys with values';
  return value === null ? 'nothing' : typeof value === 'number' || typeof value === 'boolean' ? String(value) : 'this';
}
