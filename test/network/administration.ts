import fs from 'node:fs';
import path from 'node:path';
import { peersOf, type ChannelDefinition } from './channels';
import { eventually } from './eventually';
import { save } from './files';
import { anchorOf, type FabricNode, type Layout } from './layout';
import { heightOf, levelled } from './ledger';
import { program, run } from './programs';

/** A part of a channel's configuration, as `configtxlator` prints it. */
export interface ConfigGroup {
  groups: Record<string, ConfigGroup>;
  policies: Record<string, { policy: { type: number; value: object } }>;
  values: Record<string, { value: { config: Record<string, unknown> } }>;
}

interface Config {
  readonly channel_group: ConfigGroup;
}

const CONFIG_UPDATE = 2;

/** Runs the `peer` command as the administrator of a peer. */
export function asAdmin(peer: FabricNode, args: readonly string[]): Promise<string> {
  const environment = { FABRIC_CFG_PATH: peer.home, CORE_PEER_MSPCONFIGPATH: peer.organization.admin.msp };
  return run(program('peer'), args, environment);
}

export const orderingFlags = ({ orderer }: Layout): string[] => [
  '-o',
  orderer.address,
  '--tls',
  '--cafile',
  orderer.tlsCa,
];

/** One peer of each member that has any. */
export function anchorsOf(layout: Layout, channel: ChannelDefinition): FabricNode[] {
  return peersOf(layout, channel).filter((peer) => peer === anchorOf(layout, peer.organization));
}

/**
 * Changes a channel's Application group, and waits until each member's first peer has committed that. Others may never:
 * the orderer does not send a peer the block that revokes it.
 */
export async function reconfigure(
  layout: Layout,
  channel: ChannelDefinition,
  change: (application: ConfigGroup) => void,
): Promise<void> {
  const dir = fs.mkdtempSync(path.join(layout.dir, 'update-'));
  const translate = (...args: string[]): Promise<string> => run(program('configtxlator'), args);
  const decode = async <T>(type: string, file: string): Promise<T> => {
    await translate('proto_decode', '--type', type, '--input', file, '--output', `${file}.json`);
    return JSON.parse(fs.readFileSync(`${file}.json`, 'utf8')) as T;
  };
  const encode = async (type: string, name: string, value: object): Promise<string> => {
    const file = path.join(dir, name);
    await translate('proto_encode', '--type', type, '--input', save(`${file}.json`, value), '--output', file);
    return file;
  };

  const [sender, ...signers] = anchorsOf(layout, channel) as [FabricNode, ...FabricNode[]];
  const target = ['-c', channel.name, ...orderingFlags(layout)];
  await asAdmin(sender, ['channel', 'fetch', 'config', `${dir}/block`, ...target]);
  type Block = { data: { data: [{ payload: { data: { config: Config } } }] } };
  const { config } = (await decode<Block>('common.Block', `${dir}/block`)).data.data[0].payload.data;
  const original = await encode('common.Config', 'original', config);
  change(config.channel_group.groups.Application!);
  const versions = ['--original', original, '--updated', await encode('common.Config', 'updated', config)];
  await translate('compute_update', '--channel_id', channel.name, ...versions, '--output', `${dir}/update`);
  const envelope = await encode('common.Envelope', 'envelope', {
    payload: {
      header: { channel_header: { channel_id: channel.name, type: CONFIG_UPDATE } },
      data: { config_update: await decode('common.ConfigUpdate', `${dir}/update`) },
    },
  });
  for (const signer of signers) await asAdmin(signer, ['channel', 'signconfigtx', '-f', envelope]);

  const peers = [sender, ...signers];
  const before = await levelled(peers, channel.name);
  await asAdmin(sender, ['channel', 'update', '-f', envelope, ...target]);
  await eventually('the new configuration', async () => {
    if ((await levelled(peers, channel.name)) === before) throw new Error('no peer has it');
  });
}

/** Joins peers to a channel from a snapshot of another's ledger. They get no older blocks, and no private data. */
export async function joinBySnapshot(source: FabricNode, channel: string, peers: readonly FabricNode[]): Promise<void> {
  const server = ['--peerAddress', source.address, '--tlsRootCertFile', source.tlsCa];
  await asAdmin(source, ['snapshot', 'submitrequest', '-c', channel, '-b', '0', ...server]);
  const folder = path.join(source.home, 'snapshots/completed', channel);
  const snapshot = await eventually('the snapshot', () => path.join(folder, fs.readdirSync(folder)[0]!));
  for (const peer of peers) {
    await asAdmin(peer, ['channel', 'joinbysnapshot', '--snapshotpath', snapshot]);
    await eventually(`${peer.name} to join ${channel}`, () => heightOf(peer, channel));
  }
}
