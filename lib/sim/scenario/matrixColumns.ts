import type { Peer } from '../../core/peer';
import { quoted } from '../../input/inputError';
import { closest } from '../../input/keys';
import { groupBy } from '../../policy/groupBy';
import { listed } from './listed';
import { spread, wanted } from './peerSites';
import { meaningAmong } from './peersMeant';
import { MatrixError, misspelling, refuse } from './settingError';

const path = ['network', 'matrix'];

/** The rows or the columns of a matrix. */
export interface Edge {
  readonly all: readonly number[];
  readonly names: readonly string[];
  readonly named: (name: string) => number | undefined;
}

export interface Columns {
  /** The column of each peer. */
  readonly columns: readonly number[];
  /** Whether any was given out by its position. */
  readonly byPosition: boolean;
  readonly note?: string;
}

/** Gives each peer the column that is headed by its name or its organisation's, and the others theirs by position. */
export function columnsOf(peers: readonly Peer[], top: Edge): Columns {
  const inOrder = (all: readonly number[]): number[] =>
    spread(all, peers) ?? refuse(path, `${all.length} columns for ${wanted(peers)}`);
  const spelt = peers.map(({ id, mspId }) => top.named(id) ?? top.named(mspId));
  const isSpelt = spelt.some((column) => column !== undefined);
  if (!isSpelt && top.names.every((name) => /^\d+$/.test(name))) {
    const byNumber = top.all.toSorted((a, b) => Number(top.names[a] ?? a) - Number(top.names[b] ?? b));
    return { columns: inOrder(byNumber), byPosition: true };
  }

  const meant = meantColumns(peers, top);
  const left = peers.filter((_, at) => meant[at] === undefined);
  if (!left[0]) return { columns: meant as number[], byPosition: false };
  const free = top.all.filter((column) => !meant.includes(column));
  if (isSpelt) {
    const [{ id, mspId }, unused] = [left[0], free.map((column) => top.names[column] ?? '')];
    const clues = misspelling(closest(id, unused) ?? closest(mspId, unused));
    throw new MatrixError(`no column is headed ${quoted(id)}, though other peers have theirs`, clues);
  }

  const rest = spread(free, left);
  const columns = rest ? peers.map((peer, at) => meant[at] ?? (rest[left.indexOf(peer)] as number)) : inOrder(top.all);
  const guesses = (rest ? left : peers).map(
    (peer) => `${quoted(top.names[columns[peers.indexOf(peer)] as number] ?? '')} for ${peer.id}`,
  );
  const note = `Headings of the matrix that name no one peer or organisation are taken by position: ${listed(guesses)}.`;
  return { columns, byPosition: false, note };
}

/** A peer's own column wins over its organisation's, and an exact heading over another spelling. */
function meantColumns(peers: readonly Peer[], { all, names, named }: Edge): (number | undefined)[] {
  const exact = new Set(peers.flatMap(({ id, mspId }) => [named(id), named(mspId)]));
  const meaningOf = meaningAmong(peers);
  const claims = groupBy(
    all.filter((column) => !exact.has(column)),
    (column) => {
      const meaning = meaningOf(names[column] ?? '');
      return meaning?.peer ?? meaning?.mspId;
    },
  );
  const claimed = (by: Peer | string): number | undefined =>
    claims.get(by)?.length === 1 ? claims.get(by)?.[0] : undefined;
  return peers.map((peer) => named(peer.id) ?? claimed(peer) ?? named(peer.mspId) ?? claimed(peer.mspId));
}
