import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { ChannelDefinition } from './channels';
import { configtxConfig } from './config/configtx';
import { cryptogenConfig } from './config/cryptogen';
import { ordererConfig, peerConfig } from './config/nodes';
import { connectionProfile } from './config/profile';
import { save } from './files';
import type { FabricNode, Layout } from './layout';
import { program, run, type Environment } from './programs';

export interface ChaincodePackage {
  readonly id: string;
  readonly file: string;
}

/** How a network differs from what Fabric's tools and sample files would make. */
export interface Oddities {
  /** Changes cryptogen's files before a channel is made of them. */
  readonly reissue?: (layout: Layout) => Promise<void>;
  /** What a peer tells other organisations to dial, if not its address. Discovery omits a peer for which it is empty. */
  readonly externalEndpoint?: (peer: FabricNode) => string | undefined;
  /** `CORE_` variables for every peer. */
  readonly peerSettings?: Environment;
}

export const genesisBlockOf = ({ dir }: Layout, channel: string): string => path.join(dir, `${channel}.block`);
export const profileOf = ({ dir }: Layout, mspId: string): string => path.join(dir, `connection-${mspId}.json`);

/** Writes keys, configuration, connection profiles and genesis blocks, and returns a chaincode package per slot. */
export async function generate(
  layout: Layout,
  channels: readonly ChannelDefinition[],
  oddities: Oddities,
): Promise<ChaincodePackage[]> {
  const { dir } = layout;
  save(path.join(dir, 'configtx.yaml'), configtxConfig(layout, channels));
  for (const orderer of layout.orderers) save(path.join(orderer.home, 'orderer.yaml'), ordererConfig(orderer));
  for (const peer of layout.peers) {
    save(path.join(peer.home, 'core.yaml'), peerConfig(layout, peer, oddities.externalEndpoint?.(peer)));
  }
  for (const each of layout.organizations) save(profileOf(layout, each.mspId), connectionProfile(layout, each));

  const cryptoConfig = save(path.join(dir, 'crypto.yaml'), cryptogenConfig(layout));
  await run(program('cryptogen'), ['generate', '--config', cryptoConfig, '--output', path.join(dir, 'crypto')]);
  await oddities.reissue?.(layout);
  for (const { name } of channels) {
    const output = ['-channelID', name, '-outputBlock', genesisBlockOf(layout, name)];
    await run(program('configtxgen'), ['-configPath', dir, '-profile', name, ...output]);
  }
  return Promise.all([pack(dir, 0), pack(dir, 1)]);
}

async function pack(dir: string, slot: number): Promise<ChaincodePackage> {
  const label = `slot${slot}`;
  const folder = path.join(dir, label);
  const file = `${folder}.tgz`;
  save(`${folder}/slot`, slot);
  save(`${folder}/metadata.json`, { type: 'lab', label });
  await run('tar', ['-C', folder, '-czf', `${folder}/code.tar.gz`, 'slot']);
  await run('tar', ['-C', folder, '-czf', file, 'metadata.json', 'code.tar.gz']);
  return { id: `${label}:${createHash('sha256').update(fs.readFileSync(file)).digest('hex')}`, file };
}
