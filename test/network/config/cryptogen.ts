import { HOST, type Layout } from '../layout';

/** The input of `cryptogen generate`. */
export function cryptogenConfig({ orderer, orderers, organizations, peers }: Layout): object {
  return {
    OrdererOrgs: [
      {
        Name: 'Orderer',
        Domain: orderer.organization.domain,
        EnableNodeOUs: true,
        Specs: orderers.map(({ name }) => ({ Hostname: name, SANS: [HOST] })),
      },
    ],
    PeerOrgs: organizations.map(({ mspId, domain, nodeOUs }) => ({
      Name: mspId,
      Domain: domain,
      EnableNodeOUs: nodeOUs,
      Template: { Count: peers.filter((peer) => peer.mspId === mspId).length, SANS: [HOST] },
      Users: { Count: 1 },
    })),
  };
}
