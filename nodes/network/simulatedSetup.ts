import type { NodeAPI } from 'node-red';
import { parseScenario, type Scenario, type Setup, setupOf } from '../../lib/sim/index';
import type { Catalog } from '../contract/routes';
import type { CustomPeer, NetworkSettings } from '../contract/settings';
import { DELAY, DURATION, numberWithin, PEERS_IN_A_PRESET, splitTimes } from '../numbers';
import type { Checked } from '../runtime/checked';
import { scenarioInFile } from '../runtime/scenarios';
import { readChoice, readText } from '../runtime/values';

/** A flow makes the requests and chooses the strategies itself. */
const UNUSED_KEYS = [
  'transactions',
  'warmUp',
  'load',
  'transactionsPerSecond',
  'arrivals',
  'clientGroups',
  'strategies',
  'sweep',
] as const;

export interface Layout {
  readonly setup: Setup;
  /** The peers' names in the order of the dialog's rows, where that is not the setup's. */
  readonly listed?: readonly string[];
  /** The keys of a scenario file that have no effect here. */
  readonly unused?: readonly string[];
}

export const PRESETS: Catalog['presets'] = [
  { name: 's1', description: '8 peers with no network delay' },
  { name: 's2', description: '8 peers, 1.5 to 8.5 ms away' },
  { name: 's3', description: '8 peers in the Americas and Europe' },
];

/** Rejects if the settings are wrong. */
export async function simulatedSetup(RED: NodeAPI, settings: Checked<NetworkSettings>): Promise<Layout> {
  const layouts = [...PRESETS.map(({ name }) => name), 'custom', 'file'];
  const preset = readChoice('The preset', settings.preset, layouts) ?? 's2';
  const { seed } = settings;
  if (preset === 'file') {
    const scenario = await scenarioInFile(RED, settings.scenarioFile);
    return { setup: setupOf({ ...scenario, seed: seed ?? scenario.seed }), unused: await unusedIn(scenario) };
  }
  const peers = settings.customPeers?.map(readPeer);
  const keys = peers ? customKeys(peers) : presetKeys(preset, settings);
  const scenario = await parseScenario({ ...keys, clients: PEERS_IN_A_PRESET, seed: seed ?? 1 }, { readFiles: false });
  return { setup: setupOf(scenario), listed: peers?.map(({ name }) => name) };
}

async function unusedIn(scenario: Scenario): Promise<string[]> {
  const defaults = await parseScenario({}, { readFiles: false });
  return UNUSED_KEYS.filter(
    (key) => scenario[key] !== undefined && JSON.stringify(scenario[key]) !== JSON.stringify(defaults[key]),
  );
}

function presetKeys(network: string, { meanMs }: Pick<NetworkSettings, 'meanMs'>): object {
  const means = splitTimes(readText('Computation', meanMs) ?? '10').map((mean) => numberWithin(mean, DURATION));
  return { network, computation: { meanMs: means.length === 1 ? means[0] : means } };
}

function customKeys(peers: readonly ReturnType<typeof readPeer>[]): object {
  // A scenario lists its peers organisation by organisation, in the order of an object's keys: numbers first.
  const mspIds = Object.keys(Object.fromEntries(peers.map(({ mspId }) => [mspId, true])));
  const peersOf = (id: string): typeof peers => peers.filter(({ mspId }) => mspId === id);
  return {
    organizations: Object.fromEntries(
      mspIds.map((id) => [id, peersOf(id).map(({ name, meanMs }) => ({ name, computation: { meanMs } }))]),
    ),
    network: { matrix: [mspIds.flatMap(peersOf).map(({ delayMs }) => delayMs)] },
  };
}

function readPeer(peer: CustomPeer, index: number): { name: string; mspId: string; delayMs: number; meanMs: number } {
  const number = index + 1;
  return {
    name: readText(`The name of peer ${number}`, peer.name) ?? `peer${number}`,
    mspId: readText(`The organisation of peer ${number}`, peer.mspId) ?? `Org${number}MSP`,
    delayMs: numberWithin(peer.delayMs ?? '', DELAY) ?? 0,
    meanMs: numberWithin(peer.meanMs ?? '', DURATION) ?? 10,
  };
}
