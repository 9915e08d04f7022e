import path from 'node:path';

export const HOST = '127.0.0.1';

/** Paths of one user's MSP folder, signing credentials and TLS client credentials. */
export interface User {
  readonly msp: string;
  readonly cert: string;
  readonly key: string;
  readonly tlsCert: string;
  readonly tlsKey: string;
}

export interface Organization {
  readonly mspId: string;
  readonly domain: string;
  /** Without NodeOUs, nobody in it has the role of peer or client. */
  readonly nodeOUs: boolean;
  readonly root: string;
  readonly msp: string;
  readonly tlsCa: string;
  readonly admin: User;
  readonly user: User;
}

/** A peer or an orderer. It owns ten ports, starting at `port`. */
export interface FabricNode {
  /** Such as `peer0.org1`. */
  readonly name: string;
  readonly mspId: string;
  readonly organization: Organization;
  readonly port: number;
  /** What it advertises, and others dial. */
  readonly address: string;
  /** Its own port, unless a relay stands there. */
  readonly listenPort: number;
  /** The name in its TLS certificate, which is valid for 127.0.0.1 too. */
  readonly hostname: string;
  readonly home: string;
  readonly msp: string;
  readonly tlsCa: string;
  readonly tlsCert: string;
  readonly tlsKey: string;
}

/** Names, ports and paths of everything in a network. */
export interface Layout {
  readonly dir: string;
  /** The first of the orderers. */
  readonly orderer: FabricNode;
  readonly orderers: readonly FabricNode[];
  /** Whether they run BFT, which needs four of them and Fabric 3, in place of Raft. */
  readonly isBft: boolean;
  readonly organizations: readonly Organization[];
  readonly peers: readonly FabricNode[];
}

export interface Size {
  readonly organizations: number;
  /** One number for all, or one for each. */
  readonly peersPerOrganization: number | readonly number[];
  readonly basePort: number;
  /** Defaults to one. */
  readonly orderers?: number;
  readonly isBft?: boolean;
  /** Puts a relay at each peer's address, which can make the peer seem far away. */
  readonly relayed?: boolean;
  readonly withoutNodeOUs?: readonly string[];
}

/** Offsets from a node's own port. Chaincode servers take two. */
export const PORTS = {
  admin: 1,
  chaincodeSupport: 1,
  operations: 2,
  chaincodeServers: 3,
  behindRelay: 6,
  spare: 7,
};
const PORTS_PER_NODE = 10;
/** The relays between a peer and the orderers are this far above the peer's own ports. */
const ORDERER_RELAYS = 2000;

export const relayPortOf = ({ port }: FabricNode, orderer: number): number => port + ORDERER_RELAYS + orderer;

export function describeLayout(dir: string, size: Size): Layout {
  const node = (name: string, organization: Organization, hostname: string, index: number): FabricNode => {
    const isPeer = name.startsWith('peer');
    const port = size.basePort + PORTS_PER_NODE * index;
    const crypto = path.join(organization.root, isPeer ? 'peers' : 'orderers', hostname);
    return {
      name,
      mspId: organization.mspId,
      organization,
      port,
      address: `${HOST}:${port}`,
      listenPort: size.relayed && isPeer ? port + PORTS.behindRelay : port,
      hostname,
      home: path.join(dir, name),
      msp: `${crypto}/msp`,
      tlsCa: organization.tlsCa,
      tlsCert: `${crypto}/tls/server.crt`,
      tlsKey: `${crypto}/tls/server.key`,
    };
  };

  const ordering = describeOrganization(`${dir}/crypto/ordererOrganizations`, 'OrdererMSP', 'ordering.test');
  const organizations: Organization[] = [];
  const peers: FabricNode[] = [];
  for (let o = 1; o <= size.organizations; o++) {
    const organization = {
      ...describeOrganization(`${dir}/crypto/peerOrganizations`, `Org${o}MSP`, `org${o}.test`),
      nodeOUs: !size.withoutNodeOUs?.includes(`Org${o}MSP`),
    };
    const count =
      typeof size.peersPerOrganization === 'number' ? size.peersPerOrganization : size.peersPerOrganization[o - 1]!;
    organizations.push(organization);
    for (let p = 0; p < count; p++) {
      peers.push(node(`peer${p}.org${o}`, organization, `peer${p}.${organization.domain}`, peers.length + 1));
    }
  }
  const orderers = Array.from({ length: size.orderers ?? 1 }, (_, o) => {
    const name = o === 0 ? 'orderer' : `orderer${o + 1}`;
    return node(name, ordering, `${name}.${ordering.domain}`, o === 0 ? 0 : peers.length + o);
  });
  return { dir, orderer: orderers[0]!, orderers, isBft: size.isBft ?? false, organizations, peers };
}

/** The first peer of an organisation. */
export function anchorOf(layout: Layout, organization: Organization): FabricNode {
  return layout.peers.find((peer) => peer.organization === organization)!;
}

/** The certificate with which a peer endorses. */
export const certificateOf = ({ msp, hostname }: FabricNode): string => `${msp}/signcerts/${hostname}-cert.pem`;

function describeOrganization(parent: string, mspId: string, domain: string): Organization {
  const root = path.join(parent, domain);
  const user = (name: string): User => {
    const home = `${root}/users/${name}@${domain}`;
    return {
      msp: `${home}/msp`,
      cert: `${home}/msp/signcerts/${name}@${domain}-cert.pem`,
      key: `${home}/msp/keystore/priv_sk`,
      tlsCert: `${home}/tls/client.crt`,
      tlsKey: `${home}/tls/client.key`,
    };
  };
  const tlsCa = `${root}/tlsca/tlsca.${domain}-cert.pem`;
  return { mspId, domain, nodeOUs: true, root, msp: `${root}/msp`, tlsCa, admin: user('Admin'), user: user('User1') };
}
