import { quoted } from '../../input/inputError';
import type { Matrix } from '../../input/matrix';
import { highwinds } from '../topology/highwinds';
import { contentOf } from './fileContents';
import type { Geography } from './geography';
import { matrixNetwork } from './matrixNetwork';
import { presets } from './presets';
import type { Files, NetworkSettings, Scenario, Settings } from './scenario';
import { refuse } from './settingError';
import { topologyNetwork } from './topologyNetwork';

export function geographyOf({ network: written, files }: Scenario): Geography {
  const preset = typeof written === 'string' && presets.get(written.toLowerCase());
  if (preset) return preset;
  const network = longForm(written);
  const { topology, matrix } = network;
  if (topology !== undefined && matrix === undefined) {
    return topologyNetwork(
      isBuiltIn(topology) ? highwinds : contentOf(files.topologies, topology, ['network']),
      network,
    );
  }
  if (matrix !== undefined && topology === undefined) return matrixNetwork(matrixOf(matrix, files), network);
  return refuse(['network'], 'give either "topology" or "matrix"');
}

/** Spells out a network given as a file's name. A preset has no keys. */
export function longForm(network: Settings['network']): NetworkSettings {
  if (typeof network !== 'string') return network;
  if (presets.has(network.toLowerCase())) return {};
  if (isBuiltIn(network) || /\.(gml|graphml|xml)$/i.test(network)) return { topology: network };
  if (/[./\\]/.test(network)) return { matrix: network };
  return refuse(['network'], `expected s1, s2, s3 or a file, not ${quoted(network)}`);
}

export function isBuiltIn(topology: string): boolean {
  return topology.toLowerCase() === 'highwinds';
}

function matrixOf(matrix: NonNullable<NetworkSettings['matrix']>, files: Files): Matrix {
  if (typeof matrix === 'string') return contentOf(files.matrices, matrix, ['network']);
  return Array.isArray(matrix) ? { values: matrix } : { values: Object.values(matrix), rowNames: Object.keys(matrix) };
}
