import { byName } from '../../input/byName';
import { quoted } from '../../input/inputError';
import { nameIndex } from '../../input/names';
import type { Peer } from '../../core/peer';
import { peerFinder } from './peerFinder';
import type { NetworkSettings } from './scenario';
import { refuse } from './settingError';

const path = ['network', 'peers'];

/** The site of each peer, from a list or from names. A peer's own entry wins over its organisation's. */
export function peerSites(sites: NonNullable<NetworkSettings['peers']>, peers: readonly Peer[]): (string | number)[] {
  if (Array.isArray(sites)) {
    return spread(sites, peers) ?? refuse(path, `${sites.length} sites for ${wanted(peers)}`);
  }
  const peersCalled = peerFinder(peers);
  const organizationsCalled = nameIndex(mspIdsOf(peers));
  const placed = Object.entries(sites)
    .map(([name, site]) => ({ name, site, members: peersCalled(name, [...path, name]) }))
    .sort((a, b) => organizationsCalled(b.name).length - organizationsCalled(a.name).length || byName(a.name, b.name));
  const siteOf = new Map(placed.flatMap(({ site, members }) => members.map((peer) => [peer, site] as const)));
  return peers.map((peer) => siteOf.get(peer) ?? refuse(path, `the peer ${quoted(peer.id)} has no site`));
}

/** A value for each peer, from a list that has one for each peer or for each organisation. */
export function spread<T>(values: readonly T[], peers: readonly Peer[]): T[] | undefined {
  if (values.length === peers.length) return [...values];
  const mspIds = mspIdsOf(peers);
  return values.length === mspIds.length ? peers.map(({ mspId }) => values[mspIds.indexOf(mspId)] as T) : undefined;
}

export function wanted(peers: readonly Peer[]): string {
  return `${peers.length} peers of ${mspIdsOf(peers).length} organisations; give one for each peer or each organisation`;
}

function mspIdsOf(peers: readonly Peer[]): string[] {
  return [...new Set(peers.map(({ mspId }) => mspId))];
}
