import { createPrivateKey } from 'node:crypto';
import { signers } from '@hyperledger/fabric-gateway';
import { asyncScheduler, type SchedulerLike } from 'rxjs';
import type { Identity, PeerEndpoint, Signer } from '../../../lib/fabric';
import { Credential } from './authority';
import type { Behaviour, HostNetwork, ReceivedCall } from './host';
import type { LabClock } from './labClock';
import { type Definition, Ledger } from './ledger';
import { TestPeer } from './testPeer';

export interface TestNetworkOptions {
  readonly organizations?: number;
  readonly peersPerOrganization?: number;
  /** Without one, the peers' delays take real time. */
  readonly clock?: LabClock;
  /** Defaults to true. */
  readonly tls?: boolean | 'mutual';
  readonly chaincodes?: Readonly<Record<string, Definition>>;
}

const [A, B, C] = [1, 2, 3].map((n) => `'Org${n}MSP.peer'`);
const members = ['Org1MSP', 'Org2MSP'];

/** Those of the real test network. */
const USUAL_CHAINCODES: Record<string, Definition> = {
  majority: { collections: { pair: { members }, pairOwnPolicy: { members, policy: `OR(${A},${B})` } } },
  all: { policy: `AND(${A},${B},${C})` },
  overlap: { policy: `AND(OR(${A},${B}),${A})` },
  swapped: { policy: `AND(${A},OR(${A},${B}))` },
  greedy: { policy: `AND(OR(AND(${A},${B}),${C}),${A})` },
};

/**
 * Peers in this process that speak Fabric's protocol over real gRPC: by default `peer0.org1` to `peer1.org3` of
 * `Org1MSP` to `Org3MSP`, on channel `lab`. They sign, validate and commit, but do not check the client's signature.
 */
export class TestNetwork implements HostNetwork {
  readonly clock: LabClock | undefined;
  readonly scheduler: SchedulerLike;
  channel = 'lab';
  readonly tls: boolean | 'mutual';
  readonly chaincodes: string[] = [];
  /** One for each organisation. It issues both identities and TLS certificates. */
  readonly authorities: Credential[];
  readonly peers: TestPeer[];
  readonly ledger: Ledger;
  /** Functions of system chaincodes, such as `GetChainInfo`, that clients may not call; also `Discover` and `Deliver`. */
  readonly refused = new Set<string>();
  /** The number of the channel's configuration, and its default endorsement policy. */
  sequence = 1;
  rule: HostNetwork['rule'] = 'MAJORITY';
  batchTimeout = '100ms';
  /** Whether the peers' Gateway serves Endorse and Evaluate. Without it, a test sees what the client does by itself. */
  hasGateway = false;
  readonly calls: ReceivedCall[] = [];
  readonly executions: { peer: string; mspId: string; transactionId: string }[] = [];

  static async start(options: TestNetworkOptions = {}): Promise<TestNetwork> {
    const network = new TestNetwork(options);
    await network.heal();
    return network;
  }

  private constructor({
    organizations = 3,
    peersPerOrganization = 2,
    tls = true,
    clock,
    chaincodes = USUAL_CHAINCODES,
  }: TestNetworkOptions) {
    this.tls = tls;
    this.clock = clock;
    this.scheduler = clock ?? asyncScheduler;
    this.authorities = Array.from(
      { length: organizations },
      (_, o) => new Credential(`Org${o + 1}MSP`, `ca.org${o + 1}`),
    );
    this.peers = this.authorities.flatMap((authority, o) =>
      Array.from({ length: peersPerOrganization }, (_, p) => new TestPeer(this, `peer${p}.org${o + 1}`, authority)),
    );
    this.ledger = new Ledger(this.authorities.map(({ mspId }) => mspId));
    Object.entries(chaincodes).forEach(([name, definition]) => this.define(name, definition));
  }

  /** Joins every peer to a second channel, which gets each request that holds its name. Its peers can lag by themselves. */
  addChannel(name: string): TestNetwork {
    const second = new TestNetwork({ clock: this.clock, tls: this.tls });
    second.channel = name;
    second.authorities.splice(0, Infinity, ...this.authorities);
    for (const [index, peer] of this.peers.entries()) {
      peer.twin = Object.assign(second.peers[index], { credential: peer.credential, advertisedAs: peer.address });
    }
    return second;
  }

  peer(name: string): TestPeer {
    const peer = this.peers.find((each) => each.name === name);
    if (!peer) throw new Error(`There is no peer called ${name}`);
    return peer;
  }

  /** A new user: `identity` and `signer` for `createClient` and `connect`, and the same as PEM. */
  user(mspId = 'Org1MSP', expiresAt?: Date): { identity: Identity; signer: Signer; cert: string; key: string } {
    const { cert, key } = this.authorities
      .find((each) => each.mspId === mspId)!
      .issue('user', 'client', 'ec', expiresAt);
    const signer = signers.newPrivateKeySigner(createPrivateKey(key));
    return { identity: { mspId, credentials: Buffer.from(cert) }, signer, cert, key };
  }

  seed(name = 'peer0.org1'): PeerEndpoint & { mspId: string; tlsRootCert?: string } {
    const { address, mspId, hostname, authority } = this.peer(name);
    return { address, mspId, ...(this.tls && { tlsRootCert: authority.cert, serverNameOverride: hostname }) };
  }

  /** Installs and commits a chaincode, or upgrades it. */
  define(name: string, definition: Definition = {}): void {
    if (!this.chaincodes.includes(name)) this.chaincodes.push(name);
    this.ledger.define(name, definition);
  }

  /** Commits a change to the channel's configuration. */
  reconfigure(change: () => unknown): void {
    change();
    this.sequence++;
    this.ledger.define(`configuration ${this.sequence}`, {});
  }

  /** Replaces the behaviour of the named peers, or of all when none is named. */
  behave(behaviour: Behaviour, ...names: string[]): void {
    (names.length > 0 ? names.map((name) => this.peer(name)) : this.peers).forEach(
      (peer) => (peer.behaviour = behaviour),
    );
  }

  /** The calls whose request holds this text, such as a transaction id or a secret. */
  carrying(text: string, method?: string): TestNetwork['calls'] {
    return this.calls.filter((call) => (!method || call.method === method) && call.request.includes(text));
  }

  async heal(): Promise<void> {
    await Promise.all(this.peers.map((peer) => peer.heal()));
  }

  close(): void {
    this.peers.forEach((peer) => peer.kill());
  }
}
