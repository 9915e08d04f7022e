import { Network, type NetworkOptions } from './network';

/** How far Org1, Org2 and so on are from whoever dials them. */
export const ROUND_TRIPS_MS: readonly number[] = [0, 20, 40, 80, 150];

/**
 * Starts organisations of two peers at these distances, with one chaincode, `majority`, on the channel `lab`. The
 * relays run in this process: never block it with `spawnSync`.
 */
export async function startWideArea(roundTripsMs = ROUND_TRIPS_MS, options: NetworkOptions = {}): Promise<Network> {
  const network = await Network.start({
    organizations: roundTripsMs.length,
    relayed: true,
    channels: () => [{ name: 'lab', chaincodes: [{ name: 'majority', slot: 0 }] }],
    ...options,
  });
  for (const { name, organization } of network.peers) {
    network.distance(name, roundTripsMs[network.organizations.indexOf(organization)]!);
  }
  return network;
}
