import type { NodeAPI } from 'node-red';
import { parseScenario, readScenario, type ReadScenarioOptions, type Scenario } from '../../lib/sim/index';
import type { SimulateSettings } from '../contract/settings';
import { messageOf } from '../messageOf';
import { withoutKeys } from '../rules/keys';
import { resolvePath } from './paths';
import { ownStrategies } from './strategies';
import { readChoice, readText, required } from './values';

/** Lets a scenario list the strategies of settings.js. */
export function withOwnNames(): ReadScenarioOptions {
  return { strategyNames: Object.keys(ownStrategies()) };
}

export async function scenarioInFile(RED: NodeAPI, path: unknown): Promise<Scenario> {
  return readScenario(resolvePath(RED, required('The scenario file', readText('The file', path))), withOwnNames());
}

export function scenarioTypeOf({ scenarioType }: SimulateSettings): NonNullable<SimulateSettings['scenarioType']> {
  return readChoice('The type of scenario', scenarioType, ['text', 'file', 'msg', 'flow', 'global']) ?? 'text';
}

/** The scenario that a dialog holds or whose file it names, unless that is left to each message. */
export async function savedScenario(RED: NodeAPI, settings: SimulateSettings): Promise<Scenario | undefined> {
  const type = scenarioTypeOf(settings);
  if (type === 'text') {
    return parseScenario(settings.scenario ?? '', { ...withOwnNames(), directory: resolvePath(RED, '.') });
  }
  return type === 'file' ? scenarioInFile(RED, settings.scenario) : undefined;
}

export function problemInScenario(RED: NodeAPI, settings: SimulateSettings): Promise<string | undefined> {
  return savedScenario(RED, settings).then(
    () => undefined,
    (cause: unknown) => withoutKeys(messageOf(cause)),
  );
}
