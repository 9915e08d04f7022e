import type { NodeAPI } from 'node-red';
import { parseScenario, type Setup, setupOf } from '../../lib/sim/index';
import type { Catalog } from '../contract/routes';
import type { CustomPeer, NetworkSettings } from '../contract/settings';
import { splitTimes } from '../numbers';
import { scenarioInFile } from '../runtime/scenarios';
import { DELAY, DURATION, readChoice, readNumber, readRows, readText, SEED } from '../runtime/values';

const CLIENTS = 8;

export const PRESETS: Catalog['presets'] = [
  { name: 's1', description: '8 peers with no network delay' },
  { name: 's2', description: '8 peers, 1.5 to 8.5 ms away' },
  { name: 's3', description: '8 peers in the Americas and Europe' },
];

/** Rejects if the settings are wrong. */
export async function simulatedSetup(RED: NodeAPI, settings: NetworkSettings): Promise<Setup> {
  const layouts = [...PRESETS.map(({ name }) => name), 'custom', 'file'];
  const preset = readChoice('The preset', settings.preset, layouts) ?? 's2';
  const seed = readNumber('The seed', settings.seed, SEED);
  if (preset === 'file') {
    const scenario = await scenarioInFile(RED, settings.scenarioFile);
    return setupOf({ ...scenario, seed: seed ?? scenario.seed });
  }
  const keys = preset === 'custom' ? customKeys(settings) : presetKeys(preset, settings);
  return setupOf(await parseScenario({ ...keys, clients: CLIENTS, seed: seed ?? 1 }, { readFiles: false }));
}

function presetKeys(network: string, { meanMs }: NetworkSettings): object {
  const means = splitTimes(readText('The mean computation time', meanMs) ?? '10').flatMap(
    (mean) => readNumber('The mean computation time', mean, DURATION) ?? [],
  );
  return { network, computation: { meanMs: means.length === 1 ? means[0] : means } };
}

function customKeys({ customPeers }: NetworkSettings): object {
  const peers = readRows('The custom peers', customPeers).map(readPeer);
  if (peers.length === 0) {
    throw new RangeError('A custom network needs at least one peer');
  }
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
    delayMs: readNumber(`The delay of peer ${number}`, peer.delayMs, DELAY) ?? 0,
    meanMs: readNumber(`The mean time of peer ${number}`, peer.meanMs, DURATION) ?? 10,
  };
}
