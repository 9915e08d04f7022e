import type { Peer } from '../core/peer';
import { byName } from '../input/byName';
import type { Setup } from './setup';

export function byOrganizationAndName(a: Peer, b: Peer): number {
  return byName(a.mspId, b.mspId) || byName(a.id, b.id);
}

/** The same setup with its peers sorted, so that no random draw and no tie depends on the order they were written in. */
export function inNameOrder(setup: Setup): Setup {
  const sorted = [...setup.peers.entries()].sort(([, a], [, b]) => byOrganizationAndName(a, b));
  const positions = sorted.map(([position]) => position);
  return {
    ...setup,
    peers: sorted.map(([, peer]) => peer),
    delayMs: (client, peer) => setup.delayMs(client, positions[peer] as number),
  };
}
