import type { Path } from '../../input/document';
import { quoted } from '../../input/inputError';
import { suggestion } from '../../input/keys';
import { nameIndex } from '../../input/names';
import type { Peer } from '../../core/peer';
import { refuse } from './settingError';

/** Finds the peers that a peer's name, an MSP id or a number from 1 stands for. */
export function peerFinder(peers: readonly Peer[]): (reference: string | number, path: Path) => Peer[] {
  const names = [...peers.map(({ id }) => id), ...peers.map(({ mspId }) => mspId)];
  const find = nameIndex(names);
  return (reference, path) => {
    const text = String(reference);
    const positions = new Set(find(text).map((position) => position % peers.length));
    if (positions.size > 0) return [...positions].map((position) => peers[position] as Peer);
    if (!/^\d+$/.test(text))
      refuse(path, `no peer or organisation is called ${quoted(text)}${suggestion(text, names)}`);
    return [peers[Number(text) - 1] ?? refuse(path, `peers are numbered from 1 to ${peers.length}, not ${text}`)];
  };
}
