import { dirname } from 'node:path';
import { messageOf } from '../../core/messageOf';
import { damageIn, decodeText } from '../../input/decodeText';
import { type InputDocument, parseDocument } from '../../input/document';
import { InputError } from '../../input/inputError';
import { field, isRecord, suggestion } from '../../input/keys';
import { readText } from '../../input/readText';
import { normalizeStrategyName } from '../../strategies/named';
import { ownNames } from '../ownStrategies';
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

/** What {@link readScenario} takes besides the path. */
export interface ReadScenarioOptions {
  /** The names of your own strategies, which the scenario may then list. It can never name code itself. */
  readonly strategyNames?: readonly string[] | undefined;
}

/** What {@link parseScenario} takes besides the scenario. */
export interface ParseScenarioOptions extends ReadScenarioOptions {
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
export async function readScenario(file: string, options: ReadScenarioOptions = {}): Promise<Scenario> {
  return scenarioInFile(await readText(file), file, { ...options, directory: dirname(file) });
}

/** Like {@link readScenario}, for a file or stream that is already read. */
export async function scenarioInFile(text: string, file: string, options: ParseScenarioOptions): Promise<Scenario> {
  const document = parseDocument(text, file);
  const empty = document.value === null ? [`${file} is empty, so every key has its default.`] : [];
  return scenarioIn({ ...document, notes: [...empty, ...damageIn(text, file)] }, options);
}

/**
 * Like {@link readScenario}, for YAML or JSON as text or as a file's bytes, or for an object, which may be a `Scenario`.
 *
 * @example
 * await parseScenario({ network: 's3', sweep: { load: [0.1, 0.5, 0.9] } });
 */
export async function parseScenario(source: string | object, options: ParseScenarioOptions = {}): Promise<Scenario> {
  const { overrides } = options;
  const scenario = await scenarioIn(documentOf(source), options);
  return overrides ? scenarioIn(documentOf(withOverrides(scenario, overrides)), options) : scenario;
}

interface Source extends InputDocument {
  readonly notes?: readonly string[];
}

function documentOf(source: string | object): Source {
  if (source instanceof Uint8Array) return documentOf(decodeText(source));
  if (typeof source !== 'string') return { value: source, placeOf: () => ({}) };
  return { ...parseDocument(source), notes: damageIn(source) };
}

async function scenarioIn(source: Source, options: ParseScenarioOptions): Promise<Scenario> {
  try {
    return await complete(source, options);
  } catch (error) {
    throw error instanceof SettingError ? new InputError(error.problem, source.placeOf(error.path)) : error;
  }
}

async function complete(source: Source, options: ParseScenarioOptions): Promise<Scenario> {
  const { readFiles, directory = '.', strategyNames = [] } = options;
  const value = source.value ?? {};
  if (!isRecord(value)) refuse([], 'a scenario is keys with values, such as "load: 0.5"');
  const version = Number(field(value, 'formatVersion'));
  if (version > 1) refuse(['formatVersion'], `${version} is newer than this release reads; upgrade rx-endorse`);
  if ('results' in value && 'scenario' in value) refuse([], 'these are saved results, not a scenario');

  const checked = check(scenarioSchema, value);
  const files = new NamedFiles(checked.files, readFiles === false ? undefined : directory);
  files.note(checked.files.notes);
  files.note(source.notes);
  const scenario = {
    ...checked,
    strategies: strategyNamesIn(checked.strategies, strategyNames),
    files: files.contents,
  };
  let peerResults = 0;
  for (const cell of plannedCells(scenario)) {
    try {
      await files.readFor(cell.scenario);
      peerResults += setupOf(cell.scenario).peers.length * scenario.strategies.length;
    } catch (error) {
      throw blamingCell(cell, files.withLine(error, cell.scenario));
    }
    if (peerResults > scenarioLimits.peerResults) {
      refuse(['sweep'], `runs times peers is past the limit of ${scenarioLimits.peerResults}`);
    }
  }
  // The keys that a sweep overrides may name files too, which `setupOf` of the whole scenario would need.
  await files.readFor(scenario);
  return scenario;
}

function strategyNamesIn(names: readonly string[], own: readonly string[]): string[] {
  const ownByKey = ownNames(own);
  const known = names.flatMap((entry, index) =>
    entry.split(',').map((name) => {
      try {
        return ownByKey.get(normalizeStrategyName(name)) ?? simulatedStrategyName(name);
      } catch (error) {
        const hint = suggestion(name, [...simulatedStrategyNames, ...own]) || '; give your own with --strategy';
        return refuse(['strategies', index], messageOf(error) + hint);
      }
    }),
  );
  return [...new Set(known)];
}
