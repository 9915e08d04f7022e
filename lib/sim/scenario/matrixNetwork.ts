import type { Peer } from '../../core/peer';
import type { Path } from '../../input/document';
import { quoted } from '../../input/inputError';
import { closest, suggestion } from '../../input/keys';
import type { Matrix } from '../../input/matrix';
import { nameIndex } from '../../input/names';
import type { Geography } from './geography';
import { type Columns, columnsOf, type Edge } from './matrixColumns';
import { peerSites } from './peerSites';
import type { NetworkSettings } from './scenario';
import { MatrixError, misspelling, refuse } from './settingError';

const path = ['network', 'matrix'];

export function matrixNetwork(matrix: Matrix, network: NetworkSettings): Geography {
  const { values, rowNames, columnNames, pairs } = matrix;
  const width = values[0]?.length ?? refuse(path, 'must not be empty');
  values.forEach(({ length }, row) => {
    if (length !== width) refuse([...path, rowNames?.[row] ?? row], `${length} delays, and the first row has ${width}`);
  });
  if (network.columns && network.columns.length !== width) {
    refuse(['network', 'columns'], `${network.columns.length} names for ${width} columns`);
  }
  const notes = new Set<string>();
  const [side, top] = [edgeOf(values.length, rowNames), edgeOf(width, network.columns ?? columnNames)];
  const rows = network.clients?.map((site, at) => siteOn(side, site, ['network', 'clients', at])) ?? side.all;
  const roundTrip = network.roundTrip ?? pairs?.roundTrip;
  if (pairs && roundTrip === undefined) {
    notes.add('The times of the matrix are taken as one way. If they are pings, set network.roundTrip to true.');
  }
  const gaps = new Set((pairs ?? matrix).gaps?.map(([row, column]) => row * width + column));
  const isGap = (row: number, column: number): boolean => gaps.has(row * width + column);

  /** By name, or by number from 1. */
  function siteOn({ all, names, named }: Edge, site: string | number, at: Path): number {
    const found = named(String(site));
    if (found !== undefined) return found;
    if (typeof site === 'number' && site >= 1 && site <= all.length) {
      if (names.length > 0) notes.add(`network.${String(at[1])} picks sites by position, though they have names.`);
      return site - 1;
    }
    const hint = suggestion(String(site), names) || `; use a name in it, or a number from 1 to ${all.length}`;
    return refuse(at, `the matrix has no site ${quoted(String(site))}${hint}`);
  }

  function columnsFor(peers: readonly Peer[]): Columns {
    if (!network.peers) return columnsOf(peers, top);
    const columns = peerSites(network.peers, peers).map((site, at) => siteOn(top, site, ['network', 'peers', at]));
    return { columns, byPosition: Array.isArray(network.peers) };
  }

  /** In a table of pairs, a misspelt name makes a site with a single time, or a column that no peer uses. */
  function gapError(row: number, column: number, used: readonly number[]): MatrixError {
    const [from, to] = [side.names[row] ?? '', top.names[column] ?? ''];
    const lone = side.names.filter((_, site) => top.all.filter((each) => !isGap(site, each)).length === 1);
    const unused = top.names.filter((_, each) => !used.includes(each) && !isGap(row, each));
    return new MatrixError(`has no time from ${quoted(from)} to ${quoted(to)}`, [
      { names: pairs ? [from, to] : [from], says: 'lacks it' },
      ...misspelling(closest(to, unused) ?? closest(from, lone)),
    ]);
  }

  function delayMs(row: number, column: number, used: readonly number[]): number {
    if (isGap(row, column)) throw gapError(row, column, used);
    return (values[row]?.[column] as number) / (roundTrip ? 2 : 1);
  }

  return {
    clients: rows.length,
    peers: network.peers === undefined ? width : Array.isArray(network.peers) ? network.peers.length : undefined,
    place: (peers) => {
      const { columns, byPosition, note } = columnsFor(peers);
      if (note) notes.add(note);
      if (note && peers.every(({ id }) => side.names.includes(id))) {
        notes.add('The rows of the matrix are named after the peers, but rows are client sites, and columns peers.');
      }
      return {
        delaysMs: rows.map((row) => columns.map((column) => delayMs(row, column, columns))),
        siteNames: rows.map((row) => rowNames?.[row]),
        byPosition,
        notes: [...notes],
      };
    },
  };
}

function edgeOf(length: number, written: readonly string[] = []): Edge {
  const names = written.slice(0, length);
  const find = nameIndex(names);
  return {
    all: Array.from({ length }, (_, index) => index),
    names,
    named: (name) => {
      const [index, second] = find(name);
      return second === undefined ? index : refuse(path, `has ${quoted(name)} twice`);
    },
  };
}
