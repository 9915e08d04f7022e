import { dirname } from 'node:path';
import { messageOf } from '../../core/messageOf';
import { decodeText } from '../../input/decodeText';
import { type InputDocument, parseDocument, readDocument } from '../../input/document';
import { InputError } from '../../input/inputError';
import { field, isRecord, suggestion } from '../../input/keys';
import { simulatedStrategyName, simulatedStrategyNames } from '../strategyNames';
import { blamingCell, plannedCells } from '../sweep/cells';
import { check } from './check';
import { scenarioLimits } from './limits';
import { NamedFiles } from './namedFiles';
import { withOverrides } from './overrides';
import type { Scenario } from './scenario';
import { scenarioSchema } from './schema';
import { refuse, SettingError } from './settingError';
import { setupOf } from './setupOf';

export interface ParseScenarioOptions {
  /** What the names of files in the scenario are relative to. Default: the working directory. */
  readonly directory?: string;
  /** `false` refuses a scenario that names a file, as suits one from a sender you do not trust. */
  readonly readFiles?: boolean;
  /** Keys that replace the scenario's own, and any sweep over them. `load` and `transactionsPerSecond` replace each other. */
  readonly overrides?: object;
}

/**
 * Reads a YAML or JSON scenario and the files that it names, and checks every cell of its sweep.
 *
 * @throws {InputError} naming the file, the line and the cause.
 */
export async function readScenario(file: string): Promise<Scenario> {
  return scenarioIn(await readDocument(file), dirname(file));
}

/**
 * Like {@link readScenario}, for YAML or JSON as text or as a file's bytes, or for an object, which may be a `Scenario`.
 *
 * @example
 * await parseScenario({ network: 's3', sweep: { load: [0.1, 0.5, 0.9] } });
 */
export async function parseScenario(source: string | object, options: ParseScenarioOptions = {}): Promise<Scenario> {
  const { readFiles, overrides } = options;
  const directory = readFiles === false ? undefined : (options.directory ?? '.');
  const scenario = await scenarioIn(documentOf(source), directory);
  return overrides ? scenarioIn(documentOf(withOverrides(scenario, overrides)), directory) : scenario;
}

function documentOf(source: string | object): InputDocument {
  if (source instanceof Uint8Array) return parseDocument(decodeText(source));
  return typeof source === 'string' ? parseDocument(source) : { value: source, placeOf: () => ({}) };
}

async function scenarioIn({ value, placeOf }: InputDocument, directory: string | undefined): Promise<Scenario> {
  try {
    return await complete(value ?? {}, directory);
  } catch (error) {
    throw error instanceof SettingError ? new InputError(error.problem, placeOf(error.path)) : error;
  }
}

async function complete(value: unknown, directory: string | undefined): Promise<Scenario> {
  if (!isRecord(value)) refuse([], 'a scenario is keys with values, such as "load: 0.5"');
  const version = Number(field(value, 'formatVersion'));
  if (version > 1) refuse(['formatVersion'], `${version} is newer than this release reads; upgrade rx-endorse`);
  if ('results' in value && 'scenario' in value) refuse([], 'these are saved results, not a scenario');

  const checked = check(scenarioSchema, value);
  const files = new NamedFiles(checked.files, directory);
  const scenario = { ...checked, strategies: strategiesIn(checked.strategies), files: files.contents };
  let peerResults = 0;
  for (const cell of plannedCells(scenario)) {
    try {
      await files.readFor(cell.scenario);
      peerResults += setupOf(cell.scenario).peers.length * scenario.strategies.length;
    } catch (error) {
      throw blamingCell(cell, error);
    }
    if (peerResults > scenarioLimits.peerResults) {
      refuse(['sweep'], `runs times peers is past the limit of ${scenarioLimits.peerResults}`);
    }
  }
  // The keys that a sweep overrides may name files too, which `setupOf` of the whole scenario would need.
  await files.readFor(scenario);
  return scenario;
}

function strategiesIn(names: readonly string[]): string[] {
  const known = names.flatMap((entry, index) =>
    entry.split(',').map((name) => {
      try {
        return simulatedStrategyName(name);
      } catch (error) {
        return refuse(['strategies', index], messageOf(error) + suggestion(name, simulatedStrategyNames));
      }
    }),
  );
  return [...new Set(known)];
}
