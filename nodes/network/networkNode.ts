import type { Node, NodeAPI, NodeCredentials, NodeDef } from 'node-red';
import type { LiveNetwork } from '../contract/routes';
import type { NetworkCredentials, NetworkSettings } from '../contract/settings';
import type { FabricNetwork } from '../fabric/fabricNetwork';
import type { Host } from '../runtime/define';
import { readChoice } from '../runtime/values';
import { Activity } from './activity';
import { Simulated } from './simulated';

/** A network node as its users see it. */
export interface Deployed {
  readonly name: string;
  readonly network: Simulated | FabricNetwork;
  readonly activity: Activity;
}

type User = Host<{ readonly network?: string }>;

const SECRET = { type: 'password' } as const;
export const CREDENTIALS: NodeCredentials<NetworkCredentials> = {
  certificate: SECRET,
  privateKey: SECRET,
  tlsClientCert: SECRET,
  tlsClientKey: SECRET,
};

/** The running network nodes, by id. */
const deployed = new Map<string, Deployed>();

export function defineNetwork(RED: NodeAPI): void {
  function NetworkNode(this: Node<NetworkCredentials>, settings: NodeDef & NetworkSettings): void {
    RED.nodes.createNode(this, settings);
    const report = (message: string): void => {
      if (deployed.get(this.id)?.network === network) {
        this.error(message);
      }
    };
    const network = createNetwork(RED, settings, this.credentials, report, (message) => this.warn(message));
    deployed.set(this.id, { name: settings.name || network.kind, network, activity: new Activity() });

    this.on('close', (_removed: boolean, done: () => void) => {
      deployed.delete(this.id);
      network.close();
      done();
    });
  }
  RED.nodes.registerType('rx-endorse-network', NetworkNode, { credentials: CREDENTIALS });
}

/** @param report - Hears why the network cannot be used, once for each cause. */
export function createNetwork(
  RED: NodeAPI,
  settings: NetworkSettings,
  credentials: NetworkCredentials,
  report: (message: string) => void,
  warn: (message: string) => void = () => undefined,
): Simulated | FabricNetwork {
  if (readChoice('The kind of network', settings.kind, ['simulated', 'fabric']) !== 'fabric') {
    return new Simulated(RED, settings, report, warn);
  }
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- flows without Fabric do not pay for loading gRPC
  const fabric = require('../fabric/fabricNetwork') as typeof import('../fabric/fabricNetwork');
  return new fabric.FabricNetwork(RED, settings, credentials, report);
}

/** @throws if the node names no running network. */
export function networkOf({ settings }: User): Deployed {
  const found = deployed.get(settings.network ?? '');
  if (!found) {
    throw new Error(settings.network ? 'Its network node is missing or disabled' : 'No network is chosen');
  }
  return found;
}

/** @throws unless the node names a running Fabric network. */
export function fabricOf(user: User): Deployed & { readonly network: FabricNetwork } {
  const { name, network, activity } = networkOf(user);
  if (network.kind !== 'fabric') {
    throw new Error(`This node needs a Fabric network, and ${JSON.stringify(name)} is simulated`);
  }
  return { name, network, activity };
}

export function liveNetworks(): LiveNetwork[] {
  return [...deployed].map(([id, { name, network, activity }]) => {
    if (network.kind === 'fabric') {
      void network.look().catch(() => undefined);
    }
    const shares = activity.shares();
    const peers = network.livePeers().map((peer) => ({ ...peer, share: shares.get(peer.peer) ?? 0 }));
    const handovers = network.kind === 'fabric' ? network.handovers() : undefined;
    return { id, name, kind: network.kind, error: network.problem, peers, series: activity.series(), handovers };
  });
}
