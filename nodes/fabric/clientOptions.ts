import type { NodeAPI } from 'node-red';
import {
  type ClientOptions,
  type IdentitySource,
  type PeerEndpoint,
  type PemSource,
  type Profile,
  readIdentity,
  readPem,
  readProfile,
  type SigningIdentity,
  type WalletSource,
} from '../../lib/fabric/index';
import { defaultStrategyName } from '../../lib/index';
import type { NetworkCredentials, NetworkSettings, SeedPeer } from '../contract/settings';
import type { Checked } from '../runtime/checked';
import { resolvePath } from '../runtime/paths';
import { findStrategy, tuningOf } from '../runtime/strategies';
import { readChoice, readFlag, readNames, readSecret, readText, required } from '../runtime/values';

export type Options = ClientOptions & SigningIdentity;

/** Reads the files that a network's settings name. Rejects with the cause, which never quotes a key. */
export async function clientOptions(
  RED: NodeAPI,
  settings: Checked<NetworkSettings>,
  credentials: NetworkCredentials,
): Promise<Options> {
  function pathOf(name: string, value: unknown): string | undefined {
    const path = readText(`${name} file`, value);
    if (path?.includes('-----')) {
      throw new Error(`${name} file must be a path. Its content belongs in the field that is kept as a credential`);
    }
    return path && resolvePath(RED, path);
  }

  function pemSource(name: string, key: keyof NetworkCredentials): PemSource | undefined {
    const pasted = readSecret(name, credentials[key]);
    const path = pasted ? undefined : pathOf(name, settings[`${key}File`]);
    return path ? { path } : pasted;
  }

  async function pem(source: PemSource | undefined): Promise<string | Uint8Array | undefined> {
    return typeof source === 'object' && 'path' in source ? readPem(source.path) : source;
  }

  function identitySource(profile: Profile | undefined): IdentitySource | WalletSource {
    const mspId = readText('The MSP id', settings.mspId);
    const cert = required('The certificate', pemSource('The certificate', 'certificate'));
    if (typeof cert === 'object' && 'path' in cert && /\.id$/i.test(cert.path)) return { wallet: cert.path, mspId };
    return {
      mspId: required('The MSP id', mspId ?? profile?.clientMspId),
      cert,
      key: required('The private key', pemSource('The private key', 'privateKey')),
    };
  }

  async function toEndpoint(seed: SeedPeer, index: number): Promise<PeerEndpoint> {
    const name = `Seed peer ${index + 1}`;
    const path = pathOf(`${name}'s TLS root`, seed.tlsRootCertFile);
    return {
      address: required(`${name}'s address`, readText(`${name}'s address`, seed.address)),
      mspId: readText(`${name}'s organisation`, seed.mspId),
      tlsRootCert: path && (await readPem(path)),
      serverNameOverride: readText(`${name}'s server name`, seed.serverNameOverride),
    };
  }

  const profileFile = pathOf('The profile', settings.profileFile);
  const profile = profileFile ? await readProfile(profileFile) : undefined;
  const peers = await Promise.all((settings.seedPeers || []).map(toEndpoint));
  const native = readFlag('The native signer', settings.nativeSigner);
  const signing = await readIdentity({ ...identitySource(profile), native });
  const { mspId } = signing.identity;
  const strategy = readText('The strategy', settings.strategy) ?? defaultStrategyName;
  return {
    ...signing,
    profile,
    peers,
    discovery: readFlag('Discovery', settings.discovery),
    addressMap: readAddressMap(settings),
    tlsClientCert: await pem(pemSource('The TLS client certificate', 'tlsClientCert')),
    tlsClientKey: await pem(pemSource('The TLS client key', 'tlsClientKey')),
    home: readChoice('The home organisation', settings.home, ['preferred', 'required', 'ignored']),
    prefer: readNames('the preferred peers', settings.prefer),
    exclude: readNames('the excluded peers', settings.exclude),
    clients: settings.clients,
    policy: readText('The policy', settings.policy),
    strategy: findStrategy(strategy, { ...tuningOf(settings), mspId }),
  };
}

function readAddressMap({ addressMap }: Pick<NetworkSettings, 'addressMap'>): Record<string, string> | undefined {
  const entries = (addressMap || []).map(({ from, to }) => [from.trim(), to.trim()]);
  return entries.length > 0 ? (Object.fromEntries(entries) as Record<string, string>) : undefined;
}
