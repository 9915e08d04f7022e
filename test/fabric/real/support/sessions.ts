import { Client, credentials } from '@grpc/grpc-js';
import { connect, type ConnectOptions, type Contract, type Gateway } from '@hyperledger/fabric-gateway';
import { seededRandom } from '../../../../lib/core/seededRandom';
import {
  createClient,
  type ClientEvent,
  type ClientOptions,
  type FabricClient,
  type PeerChange,
} from '../../../../lib/fabric';
import { ProxyServer } from '../../../../lib/fabric/proxy/proxyServer';
import type { Check } from '../../../../lib/fabric/proxy/readiness';
import { credentialsOf, seedOf, stockClient } from '../../../network/credentials';
import { network as usual } from '../../../network/hooks';
import { Tap } from './tap';

export interface Session {
  readonly gateway: Gateway;
  contract(name?: string, channel?: string): Contract;
}

export interface OurSession extends Session {
  readonly client: FabricClient;
  readonly events: ClientEvent[];
  readonly troubles: PeerChange[];
}

export interface SessionOptions extends Partial<ClientOptions> {
  /** The names of the seed peers. The caller is a user of the first one's organisation. */
  readonly seeds?: readonly string[];
}

/** The default strategy, and the one that sends the most spares, and so runs the most risks. */
export const STRATEGIES = [undefined, 'all'] as const;
export const under = (strategy?: string): string => `under ${strategy ?? 'the default strategy'}`;

function watch(client: FabricClient): Omit<OurSession, keyof Session> {
  const events: ClientEvent[] = [];
  client.events$.subscribe((event) => events.push(event));
  const troubles: PeerChange[] = [];
  client.peerChanges$.subscribe((change) => troubles.push(change));
  return { client, events, troubles };
}

/** Gives a suite its ways of connecting, and closes each connection after its test. */
export function useSessions(network = () => usual) {
  const opened: { close(): void }[] = [];
  afterEach(() => opened.splice(0).forEach((each) => each.close()));

  const session = (options: ConnectOptions): Session => {
    const gateway = connect(options);
    opened.push(gateway, options.client);
    return { gateway, contract: (name = 'majority', channel = 'lab') => gateway.getNetwork(channel).getContract(name) };
  };

  const ours = ({ seeds = ['peer0.org1'], ...options }: SessionOptions = {}): OurSession => {
    const peers = seeds.map((name) => network().peer(name));
    const { identity, signer } = { ...credentialsOf(peers[0].organization), ...options };
    const client = createClient({ identity, signer, peers: peers.map(seedOf), random: seededRandom(1), ...options });
    return { ...session({ client, identity, signer }), ...watch(client) };
  };

  /** The stock client, dialling a proxy in this process. The proxy is the administrator of the caller's organisation. */
  const proxied = async (
    { identity, signer, ...options }: ClientOptions,
    checks: Check[] = [],
  ): Promise<OurSession> => {
    const own = credentialsOf(network().organization(identity.mspId), 'admin');
    const proxy = new ProxyServer({ client: { ...own, random: seededRandom(1), ...options }, checks });
    const { port } = await proxy.listen('127.0.0.1', 0);
    const client = new Client(`127.0.0.1:${port}`, credentials.createInsecure(), {
      'grpc.max_receive_message_length': -1,
    });
    const result = { ...session({ client, identity, signer }), ...watch(proxy.client) };
    opened.push(proxy);
    return result;
  };

  const stock = (options: Partial<ConnectOptions> = {}, name = 'peer0.org1'): Session => {
    const peer = network().peer(name);
    return session({ client: stockClient(peer), ...credentialsOf(peer.organization), ...options });
  };

  /** Our client, with all its traffic passing through a tap. */
  const tapped = async ({ seeds = ['peer0.org1'], ...options }: SessionOptions = {}) => {
    const tap = await Tap.open(network().peers);
    const peers = seeds.map((name) => ({ ...seedOf(network().peer(name)), address: tap.addressOf(name) }));
    const addressMap = Object.fromEntries(network().peers.map(({ name, address }) => [address, tap.addressOf(name)]));
    const result = { ...ours({ seeds, peers, addressMap, ...options }), tap };
    opened.push(tap);
    return result;
  };

  return { ours, proxied, stock, tapped };
}
