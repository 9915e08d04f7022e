import { stat } from 'node:fs/promises';
import path from 'node:path';
import type { AddressMap, IdentitySource, InspectOptions, PeerEndpoint, Profile, WalletSource } from '../../fabric';
import { readProfile } from '../../fabric/profile/readProfile';
import { readIdentity } from '../../fabric/identity/readIdentity';
import { InputError, quoted } from '../../input/inputError';
import { readPem } from '../../input/pem';
import type { PeersFlags } from './flags';

/** Checks the flags against each other, and reads the files that they name. */
export async function toInspectOptions(flags: PeersFlags): Promise<InspectOptions> {
  const { chaincode, policy, discovery, timeout } = flags;
  if (flags.profile === undefined && !flags.peer) throw new InputError('give --profile or --peer');
  if (policy !== undefined && chaincode === undefined) throw new InputError('--policy needs --chaincode');

  const profile = flags.profile === undefined ? undefined : await readProfile(flags.profile);
  return {
    channel: flags.channel ?? onlyChannelOf(profile),
    chaincode,
    policy,
    discovery,
    timeoutMs: timeout,
    profile,
    addressMap: flags.map && parseMapFlags(flags.map),
    peers: await seedsOf(flags),
    ...(await mutualTlsOf(flags)),
    ...(await readIdentity(await userOf(flags, profile))),
  };
}

async function userOf(flags: PeersFlags, profile: Profile | undefined): Promise<IdentitySource | WalletSource> {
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

function inUserFolder({ user }: PeersFlags, name: string): string {
  if (user === undefined) throw new InputError('give --user, or both --cert and --key');
  return path.join(user, name);
}

function onlyChannelOf(profile: Profile | undefined): string {
  const [only, ...others] = profile?.channels ?? [];
  if (only === undefined) throw new InputError('give --channel');
  if (others.length > 0) throw new InputError(`give --channel: the profile has ${[only, ...others].join(', ')}`);
  return only;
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

async function seedsOf({ peer = [], tlsCa, serverName, discovery }: PeersFlags): Promise<PeerEndpoint[]> {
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
}: PeersFlags): Promise<Pick<InspectOptions, 'tlsClientCert' | 'tlsClientKey'>> {
  if (tlsCert === undefined && tlsKey === undefined) return {};
  if (tlsCert === undefined || tlsKey === undefined) throw new InputError('give both --tls-cert and --tls-key');
  return { tlsClientCert: await readPem(tlsCert), tlsClientKey: await readPem(tlsKey) };
}

function splitPair(text: string): [left: string | undefined, right: string] {
  const at = text.indexOf('=');
  return [at === -1 ? undefined : text.slice(0, at).trim(), text.slice(at + 1).trim()];
}
