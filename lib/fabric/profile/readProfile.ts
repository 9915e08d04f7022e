import { readDocument } from '../../input/document';
import { isRecord } from '../../input/keys';
import { addressMap } from './addressMap';
import { DEFAULT_ENTRY, describePeers } from './describePeers';
import { readMatchers } from './entityMatchers';
import { Entry, type Environment } from './entry';
import { readGrpcOptions } from './grpcOptions';
import { clientMspIdOf, readOrganizations, type Organization } from './organizations';
import type { Profile, ProfilePeer } from './profile';
import { readPeer } from './readPeer';
import { referencedFile } from './referencedFile';
import { readClientTls } from './tlsMaterial';

/** What {@link readProfile} takes besides the path. */
export interface ReadProfileOptions {
  /** The values of `${NAME}` placeholders. Defaults to `process.env`. */
  readonly env?: Readonly<Record<string, string | undefined>>;
}

/**
 * Reads a connection profile in YAML or JSON, as written for Fabric's Node, Java or Go SDK or for Caliper, together
 * with the certificates that it refers to. Nothing is dialled.
 *
 * @throws An error that names the file, the line and the cause, when the profile cannot be used.
 */
export async function readProfile(path: string, { env = process.env }: ReadProfileOptions = {}): Promise<Profile> {
  const root = await open(path, env);
  const organizations = readOrganizations(root);
  const matcher = readMatchers(root.get('entityMatchers').get('peer'));

  const peers: ProfilePeer[] = [];
  for (const description of describePeers(root, organizations, matcher)) peers.push(await readPeer(description));
  for (const peer of await includedPeers(organizations)) {
    if (!peers.some(({ name }) => name === peer.name)) peers.push(peer);
  }
  if (peers.length === 0) root.fail('this profile describes no peers');

  const clientMspId = clientMspIdOf(root, organizations);
  const defaults = isRecord(root.get('peers').value) ? [root.get('peers').get(DEFAULT_ENTRY)] : [];
  return {
    peers,
    channels: channelNames(root.get('channels')),
    ...(clientMspId !== undefined && { clientMspId }),
    ...(await readClientTls(root.get('client').get('tlsCerts').get('client'))),
    mapAddress: addressMap(peers, matcher, readGrpcOptions(defaults).serverNameOverride),
    ignores: (advertised) => matcher(advertised)?.ignored ?? false,
  };
}

async function open(file: string, env: Environment): Promise<Entry> {
  const root = new Entry({ file, document: await readDocument(file), env });
  return isRecord(root.value) ? root : root.fail('this is not a connection profile: expected "peers" and other keys');
}

/** Caliper's organisations may each point to an ordinary profile. Such a profile points no further. */
async function includedPeers(organizations: readonly Organization[]): Promise<ProfilePeer[]> {
  const peers: ProfilePeer[] = [];
  const seen = new Set<string>();
  for (const { entry } of organizations) {
    const reference = entry.get('connectionProfile').get('path');
    const path = reference.text();
    if (path === undefined || seen.has(path)) continue;
    seen.add(path);
    const root = await open(referencedFile(path, reference), entry.source.env);
    const descriptions = describePeers(root, readOrganizations(root), () => undefined);
    for (const description of descriptions) peers.push(await readPeer(description));
  }
  return peers;
}

function channelNames(section: Entry): string[] {
  const names = isRecord(section.value)
    ? section.entries().map(([name]) => name)
    : section.items().map((item) => (isRecord(item.value) ? item.get('channelName', 'name') : item).text());
  return names.filter((name): name is string => name !== undefined && name.toLowerCase() !== DEFAULT_ENTRY);
}
