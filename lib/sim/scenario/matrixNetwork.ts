import type { Path } from '../../input/document';
import { quoted } from '../../input/inputError';
import { suggestion } from '../../input/keys';
import type { Matrix } from '../../input/matrix';
import { nameIndex } from '../../input/names';
import type { Peer } from '../../core/peer';
import type { Geography } from './geography';
import { peerSites, spread, wanted } from './peerSites';
import type { NetworkSettings } from './scenario';
import { refuse } from './settingError';

const path = ['network', 'matrix'];

export function matrixNetwork({ values, rowNames, columnNames }: Matrix, network: NetworkSettings): Geography {
  const width = values[0]?.length ?? refuse(path, 'must not be empty');
  values.forEach(({ length }, row) => {
    if (length !== width) refuse([...path, rowNames?.[row] ?? row], `${length} delays, and the first row has ${width}`);
  });
  const [side, top] = [edgeOf(values.length, rowNames), edgeOf(width, columnNames)];
  const rows = network.clients?.map((site, at) => side.site(site, ['network', 'clients', at])) ?? side.all;
  const scale = network.roundTrip ? 0.5 : 1;

  return {
    clients: rows.length,
    peers: network.peers === undefined ? width : Array.isArray(network.peers) ? network.peers.length : undefined,
    place: (peers) => {
      const columns = network.peers
        ? peerSites(network.peers, peers).map((site, at) => top.site(site, ['network', 'peers', at]))
        : columnsOf(peers, top);
      return {
        delaysMs: rows.map((row) => columns.map((column) => scale * (values[row]?.[column] as number))),
        siteNames: rows.map((row) => rowNames?.[row]),
      };
    },
  };
}

/** By name if the header names any of the peers or organisations, and otherwise in order. */
function columnsOf(peers: readonly Peer[], top: Edge): number[] {
  const named = peers.map(({ id, mspId }) => top.named(id) ?? top.named(mspId));
  if (named.every((column) => column === undefined)) {
    return spread(top.all, peers) ?? refuse(path, `${top.all.length} columns for ${wanted(peers)}`);
  }
  return peers.map(
    ({ id }, at) => named[at] ?? refuse(path, `no column is headed ${quoted(id)}, though other peers have theirs`),
  );
}

/** The rows or the columns of a matrix. */
interface Edge {
  readonly all: readonly number[];
  readonly named: (name: string) => number | undefined;
  /** By name, or by number from 1. */
  readonly site: (site: string | number, at: Path) => number;
}

function edgeOf(length: number, names: readonly string[] = []): Edge {
  const find = nameIndex(names.slice(0, length));
  const named = (name: string): number | undefined => {
    const [index, second] = find(name);
    return second === undefined ? index : refuse(path, `has ${quoted(name)} twice`);
  };
  const numbered = (site: string | number, at: Path): number => {
    if (typeof site === 'number' && site >= 1 && site <= length) return site - 1;
    const hint = suggestion(String(site), names) || `; use a name in it, or a number from 1 to ${length}`;
    return refuse(at, `the matrix has no site ${quoted(String(site))}${hint}`);
  };
  return {
    all: Array.from({ length }, (_, index) => index),
    named,
    site: (site, at) => named(String(site)) ?? numbered(site, at),
  };
}
