import { z } from 'zod';
import type { Path } from '../../input/document';
import { findKey, foldKey, isRecord } from '../../input/keys';
import { check } from '../scenario/check';
import { scenarioLimits } from '../scenario/limits';
import type { Scenario } from '../scenario/scenario';
import { rangeSchema, settingsSchema } from '../scenario/schema';
import { blaming, refuse } from '../scenario/settingError';
import { keyOf, membersOf, respell } from '../scenario/spelling';

/** The axis whose values each set any number of keys. */
const CASE = 'case';

export interface Change {
  /** The key to set, in its usual spelling. */
  readonly target: Path;
  readonly value: unknown;
  /** Where the value stands in the scenario. */
  readonly source: Path;
  readonly ofCase?: boolean;
}

export interface Point {
  readonly label: string | number | boolean;
  readonly changes: readonly Change[];
}

export interface Axis {
  readonly key: string;
  readonly points: readonly Point[];
}

interface Entry {
  readonly label?: string;
  readonly value: unknown;
  readonly source: Path;
}

export function axesOf({ sweep, strategies }: Scenario): Axis[] {
  const axes: Axis[] = [];
  let runs = strategies.length;
  for (const [written, values] of Object.entries(sweep)) {
    const path = ['sweep', written];
    const entries = entriesOf(values, path);
    runs *= entries.length;
    if (runs > scenarioLimits.runs) refuseSize(path);
    const axis = foldKey(written) === CASE ? caseAxis(entries) : keyAxis(written, entries, path);
    if (axes.some(({ key }) => key === axis.key)) refuse(path, 'this key is swept twice');
    if (new Set(axis.points.map(({ label }) => label)).size < entries.length) refuse(path, 'a value appears twice');
    axes.push(axis);
  }
  if (runs > scenarioLimits.runs) refuseSize(['strategies']);
  return axes;
}

function entriesOf(values: Scenario['sweep'][string], path: Path): Entry[] {
  if (Array.isArray(values)) return values.map((value, index) => ({ value, source: [...path, index] }));
  if (['from', 'to', 'step'].some((key) => findKey(values, key))) {
    const { from, to, step } = check(rangeSchema, values, path);
    if (to < from) refuse([...path, 'to'], 'must not be below "from"');
    // The margin and the rounding keep 0.1 to 0.9 in steps of 0.1 at nine plain values.
    const length = Math.floor((to - from) / step + 1e-9) + 1;
    if (length > scenarioLimits.runs) refuseSize(path);
    return Array.from({ length }, (_, at) => ({ value: Number((from + at * step).toPrecision(15)), source: path }));
  }
  const entries = Object.entries(values).map(([label, value]) => ({ label, value, source: [...path, label] }));
  return entries.length > 0 ? entries : refuse(path, 'must not be empty');
}

function keyAxis(written: string, entries: readonly Entry[], path: Path): Axis {
  const { target, key, schema } = resolveKey(written, path);
  const points = entries.map(({ label, value: given, source }, index) => {
    const value = respell(schema, given, source);
    return { label: label ?? labelOf(value, index, source), changes: [{ target, value, source }] };
  });
  return { key, points };
}

function caseAxis(entries: readonly Entry[]): Axis {
  const points = entries.map(({ label, value, source }, index) => {
    const keys = value ?? {};
    if (!isRecord(keys)) return refuse(source, 'a case is keys with values, such as {load: 0.9}');
    const changes = Object.entries(keys).map(([written, given]) => {
      const { target, schema } = resolveKey(written, [...source, written]);
      return {
        target,
        value: respell(schema, given, [...source, written]),
        source: [...source, written],
        ofCase: true,
      };
    });
    return { label: label ?? labelOf(keys, index, source), changes };
  });
  return { key: CASE, points };
}

/** Follows a key such as `computation.cv` or `faults.1.factor` through the schema. List entries count from 1. */
function resolveKey(written: string, path: Path): { target: Path; key: string; schema: z.core.$ZodType } {
  if (['strategy', 'strategies'].includes(foldKey(written))) {
    refuse(path, 'every cell runs all of "strategies"; list them there');
  }
  const target: (string | number)[] = [];
  let schema: z.core.$ZodType = settingsSchema;
  for (const step of written.replace(/\[(\d+)\]/g, '.$1').split('.')) {
    const members = membersOf(schema);
    const list = /^[1-9]\d*$/.test(step) ? members.find((member) => member instanceof z.ZodArray) : undefined;
    const object = members.find((member) => member instanceof z.ZodObject);
    const record = members.find((member) => member instanceof z.ZodRecord);
    if (list) {
      target.push(Number(step) - 1);
      schema = list.element;
    } else if (object) {
      const key = keyOf(object, step, path);
      target.push(key);
      schema = object.shape[key] as z.ZodType;
    } else if (record && step !== '__proto__') {
      target.push(step);
      schema = record.valueType;
    } else {
      const isList = members.some((member) => member instanceof z.ZodArray);
      refuse(path, isList ? 'name an entry of the list by its number from 1' : 'unknown key');
    }
  }
  return { target, key: target.map((step) => (typeof step === 'number' ? step + 1 : step)).join('.'), schema };
}

function labelOf(value: unknown, index: number, source: Path): Point['label'] {
  if (typeof value === 'number' || typeof value === 'string' || typeof value === 'boolean') return value;
  const text = blaming(source, () => JSON.stringify(value ?? null)).replaceAll('"', '');
  return text.length > 60 ? `#${index + 1}` : text;
}

function refuseSize(path: Path): never {
  return refuse(path, `more than the limit of ${scenarioLimits.runs} runs (cells times strategies)`);
}
