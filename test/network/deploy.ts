import path from 'node:path';
import type { ChaincodeDefinition, ChannelDefinition } from './channels';
import { eventually } from './eventually';
import { save } from './files';
import { genesisBlockOf, type ChaincodePackage } from './generate';
import { anchorOf, HOST, PORTS, type FabricNode, type Layout } from './layout';
import { program, run } from './programs';

/** Creates the channels on running nodes, joins every peer and defines the chaincodes. */
export async function deploy(
  layout: Layout,
  channels: readonly ChannelDefinition[],
  packages: readonly ChaincodePackage[],
): Promise<void> {
  for (const { name } of channels) await eventually(`channel ${name}`, () => createChannel(layout, name));
  await Promise.all(
    layout.peers.map(async (peer) => {
      for (const { name } of channels) {
        const join = ['channel', 'join', '-b', genesisBlockOf(layout, name)];
        await eventually(`${peer.name} to join ${name}`, () => asAdmin(peer, join));
      }
      for (const { file } of packages) await asAdmin(peer, ['lifecycle', 'chaincode', 'install', file]);
    }),
  );
  await Promise.all(
    channels.flatMap(({ name, chaincodes }) =>
      chaincodes.map((chaincode) => define(layout, name, chaincode, packages[chaincode.slot]!.id)),
    ),
  );
}

/** Waits until the discovery service of each peer lists all the peers, with all their chaincodes. */
export async function discoverable({ peers }: Layout, channels: readonly ChannelDefinition[]): Promise<void> {
  for (const peer of peers) {
    const { key, cert } = peer.organization.user;
    const identity = ['--peerTLSCA', peer.tlsCa, '--userKey', key, '--userCert', cert, '--MSP', peer.mspId];
    for (const { name, chaincodes } of channels) {
      const query = [...identity, 'peers', '--channel', name, '--server', peer.address];
      const check = async (): Promise<void> => {
        const seen = JSON.parse(await run(program('discover'), query)) as { Chaincodes?: string[] }[];
        const ready = seen.filter(({ Chaincodes }) => chaincodes.every((each) => Chaincodes?.includes(each.name)));
        if (ready.length < peers.length) throw new Error(`it lists ${ready.length} of ${peers.length} peers`);
      };
      await eventually(`discovery of ${name} on ${peer.name}`, check, 90);
    }
  }
}

function asAdmin(peer: FabricNode, args: readonly string[]): Promise<string> {
  const environment = { FABRIC_CFG_PATH: peer.home, CORE_PEER_MSPCONFIGPATH: peer.organization.admin.msp };
  return run(program('peer'), args, environment);
}

function createChannel(layout: Layout, channel: string): Promise<string> {
  const { port, tlsCa, organization } = layout.orderer;
  return run(program('osnadmin'), [
    ...['channel', 'join', '--channelID', channel, '--config-block', genesisBlockOf(layout, channel)],
    ...['-o', `${HOST}:${port + PORTS.admin}`, '--ca-file', tlsCa],
    ...['--client-cert', organization.admin.tlsCert, '--client-key', organization.admin.tlsKey],
  ]);
}

async function define(layout: Layout, channel: string, chaincode: ChaincodeDefinition, packageId: string) {
  const { name, policy, collections } = chaincode;
  const { orderer } = layout;
  const definition = ['-o', orderer.address, '--tls', '--cafile', orderer.tlsCa, '-C', channel];
  definition.push('-n', name, '-v', '1', '--sequence', '1');
  if (policy) definition.push('--signature-policy', policy);
  if (collections) {
    definition.push('--collections-config', save(path.join(layout.dir, `${channel}.${name}.json`), collections));
  }

  const anchors = layout.organizations.map((organization) => anchorOf(layout, organization));
  const approve = ['lifecycle', 'chaincode', 'approveformyorg', ...definition, '--package-id', packageId];
  await Promise.all(
    anchors.map((peer) => eventually(`${peer.mspId} to approve ${name}`, () => asAdmin(peer, approve))),
  );

  const endorsers = anchors.flatMap((peer) => ['--peerAddresses', peer.address, '--tlsRootCertFiles', peer.tlsCa]);
  const commit = ['lifecycle', 'chaincode', 'commit', ...definition, ...endorsers];
  await eventually(`the definition of ${name}`, () => asAdmin(anchors[0]!, commit));
}
