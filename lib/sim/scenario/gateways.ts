import type { Peer } from '../../core/peer';
import type { Path } from '../../input/document';
import { quoted } from '../../input/inputError';
import { groupBy } from '../../policy/groupBy';
import { byOrganizationAndName } from '../inNameOrder';
import type { Clients } from './clients';
import type { Placement } from './geography';
import { peerFinder } from './peerFinder';
import { meaningAmong } from './peersMeant';
import type { Settings } from './scenario';
import { refuse } from './settingError';

const path = ['clientOrganizations'];

/**
 * Each client's gateway peer, whose organisation is the client's own. Unless the scenario says whose a client is, it
 * belongs to the organisation that its site is named after, or else to that of its nearest peer.
 */
export function gatewaysOf(settings: Settings, peers: readonly Peer[], clients: Clients, placement: Placement): Peer[] {
  const { delaysMs, siteNames, preset } = placement;
  const given = givenPeers(settings, peers, clients, placement);
  const organizations = groupBy(peers, ({ mspId }) => mspId);
  const positions = new Map(peers.map((peer, position) => [peer, position]));
  const meaningOf = meaningAmong(peers);

  /** The nearest of the peers, and with it one of each other organisation that is as near. */
  function nearest(among: readonly Peer[], site: number): Peer[] {
    const delayMs = (peer: Peer): number => delaysMs[site]?.[positions.get(peer) as number] as number;
    const least = Math.min(...among.map(delayMs));
    return oneOfEach(among.filter((peer) => delayMs(peer) === least).sort(byOrganizationAndName));
  }

  const defaults = delaysMs.map((_, site) => {
    // The paper's networks have no owners, so their clients are shared out evenly.
    if (preset && placement.byPosition) return oneOfEach(peers);
    const named = meaningOf(siteNames[site] ?? '');
    return nearest((named && organizations.get(named.mspId)) ?? peers, site);
  });
  const gateways = new Array<Peer>(clients.sites.length);
  clients.order.forEach((client, turn) => {
    const [site, own] = [clients.sites[client] as number, given(client)];
    const choices = own ? nearest(own, site) : (defaults[site] as Peer[]);
    gateways[client] = choices[turn % choices.length] as Peer;
  });
  return gateways;
}

function oneOfEach(peers: readonly Peer[]): Peer[] {
  return Array.from(groupBy(peers, ({ mspId }) => mspId).values(), ([first]) => first);
}

/** The peers that the scenario offers a client as its gateway. A client's number wins over its site. */
function givenPeers(
  { clientOrganizations }: Settings,
  peers: readonly Peer[],
  { called }: Clients,
  { siteNames }: Placement,
): (client: number) => readonly Peer[] | undefined {
  if (clientOrganizations === undefined) return () => undefined;
  const peersCalled = peerFinder(peers);
  if (typeof clientOrganizations === 'string') {
    const ofAll = peersCalled(clientOrganizations, path);
    return () => ofAll;
  }

  const [byNumber, bySite] = [new Map<number, Peer[]>(), new Map<number, Peer[]>()];
  for (const [key, owner] of Object.entries(clientOrganizations)) {
    const at: Path = [...path, key];
    const isNumber = /^\d+$/.test(key) && !siteNames.includes(key);
    const [owners, offered] = [isNumber ? byNumber : bySite, peersCalled(owner, at)];
    for (const client of called(isNumber ? Number(key) : key, at)) {
      if (owners.has(client)) refuse(at, `${quoted(key)} appears twice`);
      owners.set(client, offered);
    }
  }
  return (client) => byNumber.get(client) ?? bySite.get(client);
}
