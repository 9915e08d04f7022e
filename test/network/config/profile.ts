import type { Layout, Organization } from '../layout';

/** A connection profile for one organisation, shaped like those of Fabric's usual test network. */
export function connectionProfile(layout: Layout, { mspId }: Organization): object {
  const peers = layout.peers.filter((peer) => peer.mspId === mspId);
  return {
    client: { organization: mspId },
    organizations: { [mspId]: { mspid: mspId, peers: peers.map((peer) => peer.hostname) } },
    peers: Object.fromEntries(
      peers.map(({ hostname, address, tlsCa }) => [
        hostname,
        {
          url: `grpcs://${address}`,
          tlsCACerts: { path: tlsCa },
          grpcOptions: { 'ssl-target-name-override': hostname },
        },
      ]),
    ),
  };
}
