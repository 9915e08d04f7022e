import { stat } from 'node:fs/promises';
import path from 'node:path';
import type { AddressMap, IdentitySource, PeerEndpoint, Profile, WalletSource } from '../../fabric';
import { readIdentity } from '../../fabric/identity/readIdentity';
import type { NetworkOptions } from '../../fabric/options';
import { readProfile } from '../../fabric/profile/readProfile';
import { InputError, quoted } from '../../input/inputError';
import { readPem } from '../../input/pem';
import type { ConnectionFlags } from './flags';

export async function profileOf({ profile, peer }: ConnectionFlags): Promise<Profile | undefined> {
  if (profile === undefined && !peer) throw new InputError('give --profile or --peer');
  return profile === undefined ? undefined : readProfile(profile);
}

/** Checks the connection flags against each other, and reads the files that they name. */
export async function toNetworkOptions(flags: ConnectionFlags, profile: Profile | undefined): Promise<NetworkOptions> {
  return {
    policy: flags.policy,
    discovery: flags.discovery,
    profile,
    addressMap: flags.map && parseMapFlags(flags.map),
    peers: await seedsOf(flags),
    ...(await mutualTlsOf(flags)),
    ...(await readIdentity(await userOf(flags, profile))),
  };
}

async function userOf(flags: ConnectionFlags, profile: Profile | undefined): Promise<IdentitySource | WalletSource> {
  const { user, cert, key } = flags;
  if (user !== undefined && (await isWalletEntry(user))) {
    if (cert !== undefined || key !== undefined) throw new InputError("a wallet's file takes no --cert or --key");
    return { wallet: user, mspId: flags.mspId };
  }
  const mspId = flags.mspId ?? profile?.clientMspId;
  if (!mspId) throw new InputError("give --msp-id, the user's organisation");
  return {
    mspId,
    cert: { path: cert ?? inUserFolder(flags, 'signcerts') },
    key: { path: key ?? inUserFolder(flags, 'keystore') },
  };
}

function isWalletEntry(user: string): Promise<boolean> {
  return stat(user).then(
    (found) => !found.isDirectory(),
    () => /\.id$/i.test(user),
  );
}

function inUserFolder({ user }: ConnectionFlags, name: string): string {
  if (user === undefined) throw new InputError('give --user, or both --cert and --key');
  return path.join(user, name);
}

function parseMapFlags(rules: readonly string[]): AddressMap {
  return Object.fromEntries(
    rules.map((rule) => {
      const [from, to] = splitPair(rule);
      if (!from || !to) throw new InputError(`--map takes from=to, such as "*=localhost", not ${quoted(rule)}`);
      return [from, to];
    }),
  );
}

async function seedsOf({ peer = [], tlsCa, serverName, discovery }: ConnectionFlags): Promise<PeerEndpoint[]> {
  if (tlsCa && peer.length === 0) throw new InputError('--tls-ca needs --peer; a profile brings its own roots');
  if (serverName !== undefined && peer.length !== 1) throw new InputError('--server-name needs exactly one --peer');
  const tlsRootCert = tlsCa && (await Promise.all(tlsCa.map(readPem))).join('');
  return peer.map((text) => {
    const [mspId, address] = splitPair(text);
    if (!mspId && !discovery)
      throw new InputError(`with --no-discovery, --peer takes msp=host:port, not ${quoted(text)}`);
    return { address, mspId, tlsRootCert, serverNameOverride: serverName };
  });
}

async function mutualTlsOf({
  tlsCert,
  tlsKey,
}: ConnectionFlags): Promise<Pick<NetworkOptions, 'tlsClientCert' | 'tlsClientKey'>> {
  if (tlsCert === undefined && tlsKey === undefined) return {};
  if (tlsCert === undefined || tlsKey === undefined) throw new InputError('give both --tls-cert and --tls-key');
  return { tlsClientCert: await readPem(tlsCert), tlsClientKey: await readPem(tlsKey) };
}

export function splitPair(text: string): [left: string | undefined, right: string] {
  const at = text.indexOf('=');
  return [at === -1 ? undefined : text.slice(0, at).trim(), text.slice(at + 1).trim()];
}
