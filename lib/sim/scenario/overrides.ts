import { foldKey } from '../../input/keys';
import { rivals } from '../sweep/cells';
import type { Scenario } from './scenario';
import { scenarioSchema } from './schema';
import { respell } from './spelling';

/** Replaces whole keys, and drops what would contradict or hide them: a key's rival, and a sweep over either. */
export function withOverrides(scenario: Scenario, overrides: object): Record<string, unknown> {
  const given = respell(scenarioSchema, overrides, []) as Record<string, unknown>;
  const replaced = new Set(Object.keys(given).flatMap((key) => [key, rivals.get(key) ?? key].map(foldKey)));
  const untouched = (record: object): Record<string, unknown> =>
    Object.fromEntries(Object.entries(record).filter(([key]) => !replaced.has(foldKey(key))));
  return { ...untouched(scenario), sweep: untouched(scenario.sweep), ...given };
}
