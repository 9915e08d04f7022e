import { z } from 'zod';
import type { Path } from '../../input/document';
import { quoted } from '../../input/inputError';
import { foldKey, isRecord, suggestion } from '../../input/keys';
import { parseNumber } from '../../input/numbers';
import { refuse } from './settingError';

/** Other words for our keys and values, folded. */
const synonyms = new Map([
  ['organisations', 'organizations'],
  ['peersperorganisation', 'peersperorganization'],
  ['clientorganisations', 'clientorganizations'],
  ['clientorganisation', 'clientorganizations'],
  ['clientorganization', 'clientorganizations'],
  ['same', 'equal'],
]);

const truthValues = new Map(Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }));

/**
 * Rewrites a value the way its schema spells it: keys and choices in any letter case, numbers in quotes, one item in
 * place of a list, a key left empty. What it cannot place it leaves for the schema to refuse, except an unknown key.
 */
export function respell(schema: z.core.$ZodType, value: unknown, path: Path): unknown {
  const members = membersOf(schema);
  const member = <T>(type: abstract new (...args: never[]) => T): T | undefined =>
    members.find((each) => each instanceof type) as T | undefined;
  const list = member(z.ZodArray);
  const respellList = (items: unknown[], { element }: z.ZodArray): unknown[] =>
    items.map((item, index) => respell(element, item, [...path, index]));

  if (Array.isArray(value)) return list ? respellList(value, list) : value;
  if (isRecord(value)) {
    const [object, record] = [member(z.ZodObject), member(z.ZodRecord)];
    if (object) return respellKeys(object, value, path);
    if (record) {
      const entries = Object.entries(value);
      if (Object.hasOwn(value, '__proto__')) refuse(path, '"__proto__" cannot be a name');
      return Object.fromEntries(entries.map(([key, item]) => [key, respell(record.valueType, item, [...path, key])]));
    }
  }
  if (typeof value === 'string') {
    const text = value.trim();
    const number = member(z.ZodNumber) && parseNumber(text);
    if (number !== undefined) return number;
    const choice = matching(text, member(z.ZodEnum)?.options.map(String) ?? []);
    if (choice !== undefined) return choice;
    if (member(z.ZodBoolean)) return truthValues.get(text.toLowerCase()) ?? value;
    if (member(z.ZodLiteral)) return parseNumber(text) ?? value;
    if (member(z.ZodString)) return text;
  }
  if (typeof value === 'number' && member(z.ZodString) && !member(z.ZodNumber)) return String(value);
  const onlyCollections = members.every((each) => each === list || each instanceof z.ZodRecord);
  return list && onlyCollections && value !== null ? respellList([value], list) : value;
}

/** The key of `object` that the user means by `written`. */
export function keyOf(object: z.ZodObject, written: string, path: Path): string {
  const known = Object.keys(object.shape);
  const hint = (): string => suggestion(written, known) || `; expected one of ${known.filter(isTyped).join(', ')}`;
  return matching(written, known) ?? refuse(path, `unknown key${hint()}`);
}

/** The alternatives that a schema allows, without the wrappers that make it optional. */
export function membersOf(schema: z.core.$ZodType): z.core.$ZodType[] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault) return membersOf(schema.unwrap());
  return schema instanceof z.ZodUnion ? schema.options.flatMap(membersOf) : [schema];
}

function respellKeys(object: z.ZodObject, value: Record<string, unknown>, path: Path): Record<string, unknown> {
  const respelt: Record<string, unknown> = {};
  for (const [written, item] of Object.entries(value)) {
    const key = keyOf(object, written, [...path, written]);
    if (item === null || item === undefined) continue;
    if (key in respelt) refuse([...path, written], `${quoted(key)} appears twice`);
    respelt[key] = respell(object.shape[key] as z.ZodType, item, [...path, written]);
  }
  return respelt;
}

function matching(written: string, known: readonly string[]): string | undefined {
  const folded = synonyms.get(foldKey(written)) ?? foldKey(written);
  return known.find((word) => foldKey(word) === folded);
}

function isTyped(key: string): boolean {
  return !['$schema', 'formatVersion', 'files'].includes(key);
}
