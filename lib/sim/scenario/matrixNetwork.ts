import type { Path } from '../../input/document';
import { quoted } from '../../input/inputError';
import { suggestion } from '../../input/keys';
import type { Matrix } from '../../input/matrix';
import type { Peer } from '../../operators/peer';
import type { Geography } from './geography';
import { scenarioLimits } from './limits';
import { sameName } from './members';
import { peerSites, spread, wanted } from './peerSites';
import type { Network } from './scenario';
import { refuse } from './settingError';

const path = ['network', 'matrix'];

export function matrixNetwork({ values, rowNames, columnNames }: Matrix, network: Network): Geography {
  const width = values[0]?.length ?? refuse(path, 'must not be empty');
  values.forEach(({ length }, row) => {
    if (length !== width) refuse([...path, rowNames?.[row] ?? row], `${length} delays, and the first row has ${width}`);
  });
  const rows = network.clients?.map((site, at) =>
    indexOf(site, rowNames, values.length, ['network', 'clients', at]),
  ) ?? [...values.keys()];
  const scale = network.roundTrip ? 0.5 : 1;

  return {
    clients: rows.length,
    peers: network.peers === undefined ? width : Array.isArray(network.peers) ? network.peers.length : undefined,
    place: (peers) => {
      if (rows.length * peers.length > scenarioLimits.clientPeerPairs) {
        refuse(['network'], `client sites times peers is past the limit of ${scenarioLimits.clientPeerPairs}`);
      }
      const columns = network.peers
        ? peerSites(network.peers, peers).map((site, at) => indexOf(site, columnNames, width, ['network', 'peers', at]))
        : columnsOf(peers, columnNames, width);
      return {
        delaysMs: rows.map((row) => columns.map((column) => scale * (values[row]?.[column] as number))),
        siteNames: rows.map((row) => rowNames?.[row]),
      };
    },
  };
}

/** By name if the header names any of the peers or organisations, and otherwise in order. */
function columnsOf(peers: readonly Peer[], names: readonly string[] | undefined, width: number): number[] {
  const named = peers.map(({ id, mspId }) => find(id, names, path) ?? find(mspId, names, path));
  if (named.some((column) => column !== undefined)) {
    return peers.map(
      ({ id }, at) => named[at] ?? refuse(path, `no column is headed ${quoted(id)}, though other peers have theirs`),
    );
  }
  const columns = Array.from({ length: width }, (_, column) => column);
  return spread(columns, peers) ?? refuse(path, `${width} columns for ${wanted(peers)}`);
}

/** A row or column, by its name or its number from 1. */
function indexOf(site: string | number, names: readonly string[] | undefined, count: number, at: Path): number {
  const index = find(String(site), names, at);
  if (index !== undefined) return index;
  if (typeof site === 'number' && site >= 1 && site <= count) return site - 1;
  const hint = suggestion(String(site), names ?? []) || `; use a name in it, or a number from 1 to ${count}`;
  return refuse(at, `the matrix has no site ${quoted(String(site))}${hint}`);
}

function find(name: string, names: readonly string[] | undefined, at: Path): number | undefined {
  const [index, ...others] = (names ?? []).flatMap((each, position) => (sameName(each, name) ? [position] : []));
  return others.length > 0 ? refuse(at, `the matrix has ${quoted(name)} twice`) : index;
}
