import type { Range } from '../numbers';
import { type Check, numberIn } from './checks';
import { looksLikeKey } from './keys';

export type Row = Readonly<Record<string, unknown>>;

/** What a dialog and the runtime both demand of one saved property. */
export interface Rule<Settings> {
  readonly label?: string;
  /** A field that does not apply is hidden in the dialog, ignored by the runtime, and never invalid. */
  readonly when?: (settings: Settings) => boolean;
  readonly required?: (settings: Settings) => boolean;
  /** For a number. */
  readonly range?: Range;
  /** A narrower range, which other settings may bring. */
  readonly rangeFor?: (settings: Settings) => Range | undefined;
  /** For text that is not blank. */
  readonly check?: Check;
  /** For a list of rows. */
  readonly columns?: readonly Column[];
  /** Of a typed input, where a flow leaves its type out. */
  readonly defaultType?: string;
  /** For text that is the user's own data, where a key may be meant. */
  readonly isData?: boolean;
}

export interface Column extends Pick<Rule<never>, 'range' | 'check'> {
  readonly key: string;
  readonly heading: string;
  /** What a blank cell means in the row with this number, from 1. */
  readonly placeholder: (row: number) => string;
  readonly required?: boolean;
  readonly isUnique?: boolean;
}

/** What differs between a dialog and the runtime. */
export interface Judge {
  /** Whether a value cannot be judged yet, as the editor cannot judge `${NAME}`. */
  readonly isDeferred?: (text: string) => boolean;
  /** Where the value is not before the user's eyes, this puts it in words. */
  readonly quote?: (text: string) => string;
}

/** The types of a typed input whose value is the thing itself. */
export const LITERAL_TYPES = ['', 'str', 'text', 'file', 'json'];
const KEY_PROBLEM =
  'looks like a private key, and must be a path or a name. Paste a key under Private key, which keeps it out of the flow file';

/** A saved number or text, as text. */
export function textOf(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
}

/** What is wrong with the value of one property, if anything. */
export function problemWith<Settings extends object>(
  rule: Rule<Settings>,
  name: string,
  value: unknown,
  settings: Settings,
  judge: Judge,
): string | undefined {
  if (rule.when?.(settings) === false) return undefined;
  const text = textOf(value).trim();
  const isBlank = Array.isArray(value) ? value.length === 0 : text === '' && (value ?? '') === textOf(value);
  if (isBlank) return rule.required?.(settings) ? 'is required' : undefined;
  if (rule.columns) return problemInRows(rule.columns, value, judge);
  if (!rule.isData && looksLikeKey(text)) return KEY_PROBLEM;
  const isLiteral = LITERAL_TYPES.includes(textOf(Reflect.get(settings, `${name}Type`)) || (rule.defaultType ?? ''));
  const range = rule.rangeFor?.(settings) ?? rule.range;
  // A flow written by a program may hold a policy or arguments as they are, and not as text.
  return isLiteral && (text !== '' || range)
    ? problemInText({ ...rule, range }, text, rule.isData ? { ...judge, quote: undefined } : judge)
    : undefined;
}

export function problemInCell(column: Column, cell: unknown, judge: Judge): string | undefined {
  const text = textOf(cell).trim();
  if (text === '') return column.required ? 'is required' : undefined;
  return looksLikeKey(text) ? KEY_PROBLEM : problemInText(column, text, judge);
}

function problemInText(
  { range, check }: Pick<Column, 'range' | 'check'>,
  text: string,
  { isDeferred, quote }: Judge,
): string | undefined {
  const problem = isDeferred?.(text) ? undefined : (range ? numberIn(range) : check)?.(text);
  return quote && problem?.startsWith('must be') ? `${problem}, not ${quote(text)}` : problem;
}

function problemInRows(columns: readonly Column[], value: unknown, judge: Judge): string | undefined {
  if (!Array.isArray(value) || !value.every((row) => typeof row === 'object' && row !== null)) {
    return 'must be a list of objects';
  }
  const rows = value as readonly Row[];
  for (const [index, row] of rows.entries()) {
    for (const column of columns) {
      const meaningOf = (each: Row, at: number): string =>
        textOf(each[column.key]).trim() || column.placeholder(at + 1);
      const first = column.isUnique ? rows.map(meaningOf).indexOf(meaningOf(row, index)) : index;
      const problem =
        problemInCell(column, row[column.key], judge) ?? (first < index ? `is that of row ${first + 1}` : undefined);
      if (problem) return `row ${index + 1}: ${column.heading} ${problem}`;
    }
  }
  return undefined;
}
