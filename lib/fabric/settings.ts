import { X509Certificate } from 'node:crypto';
import { MAX_TIMER_MS } from '../core/timers';
import { InputError } from '../input/inputError';
import { parsePolicy } from '../policy/parse/parsePolicy';
import type { Policy } from '../policy/policy';
import { Clock } from './clock';
import { checkAddressMap } from './connection/addressMap';
import { toClientCertificate } from './connection/endpoint';
import { DEFAULT_FAILOVER_MS, type ConnectionSettings } from './connection/peerConnection';
import { type NamedEndorser, type Seed, toEndorsers, toSeed } from './connection/seed';
import type { AddressMap, ClientOptions, NetworkOptions } from './options';
import type { Profile } from './profile/profile';
import { sha256, type SigningOptions } from './wire/signProposal';

/** `NetworkOptions`, checked and with their defaults filled in. */
export interface Settings extends ConnectionSettings {
  readonly mspId: string;
  readonly signing: (SigningOptions & { readonly tlsCertHash: Uint8Array | undefined }) | undefined;
  readonly seeds: readonly Seed[];
  /** All the peers there are, where discovery is off. */
  readonly staticPeers: readonly NamedEndorser[] | undefined;
  readonly addressMap: AddressMap | undefined;
  readonly profile: Profile | undefined;
  readonly policyOf: (channel: string, chaincode: string) => Policy | undefined;
  readonly discoveryIntervalMs: number;
  readonly heightIntervalMs: number;
  readonly maxInFlight: number;
}

export function toSettings(options: ClientOptions): Settings {
  const { identity, signer, hash, profile, addressMap, discovery = true, maxInFlight = 1000 } = options;
  checkIdentity(identity);
  if (typeof signer !== 'function' && (discovery || (options.policy ?? options.policies) === undefined)) {
    throw new InputError(
      'a signer is needed for discovery and to read policies; else give discovery: false and a policy',
    );
  }
  checkAddressMap(addressMap);
  const seeds = seedsOf(options);
  const hasOwnCertificate = (options.tlsClientCert ?? options.tlsClientKey) !== undefined;
  const clientCertificate = toClientCertificate(hasOwnCertificate ? options : (profile ?? {}));
  const tlsCertHash = clientCertificate && sha256(new X509Certificate(clientCertificate.cert).raw);
  return {
    mspId: identity.mspId,
    signing: signer && { identity, signer, hash, tlsCertHash },
    seeds,
    staticPeers: discovery ? undefined : toEndorsers(seeds),
    addressMap,
    profile,
    policyOf: policyTable(options),
    clientCertificate,
    channelOptions: options.grpcOptions,
    discoveryIntervalMs: positive('discoveryIntervalMs', options.discoveryIntervalMs ?? 5000),
    heightIntervalMs: positive('heightIntervalMs', options.heightIntervalMs ?? 1000),
    failoverMs: positive('failoverMs', options.failoverMs ?? DEFAULT_FAILOVER_MS),
    maxInFlight: maxInFlight === Infinity ? maxInFlight : positive('maxInFlight', maxInFlight),
    clock: new Clock(options.scheduler),
  };
}

export function positive(option: string, value: number): number {
  if (typeof value !== 'number' || !(value >= 1 && value <= MAX_TIMER_MS)) {
    throw new InputError(`${option} must be a number from 1 to ${MAX_TIMER_MS}, not ${String(value)}`);
  }
  return value;
}

function checkIdentity(identity: Partial<NetworkOptions['identity']> | undefined): void {
  if (!identity?.mspId || !(identity.credentials instanceof Uint8Array)) {
    throw new InputError('identity must have an mspId, and the bytes of a certificate as its credentials');
  }
}

/** A profile lists every organisation's peers, and we trust our own first. */
function seedsOf({ peers = [], profile, identity }: NetworkOptions): Seed[] {
  const isForeign = ({ mspId }: Seed): number => Number(mspId !== identity.mspId);
  const fromProfile = (profile?.peers ?? []).map(toSeed).sort((a, b) => isForeign(a) - isForeign(b));
  const seeds = new Map<string, Seed>();
  for (const seed of [...peers.map(toSeed), ...fromProfile]) {
    const key = `${seed.endpoint.address} ${seed.endpoint.serverNameOverride ?? ''}`;
    seeds.set(key, seeds.get(key) ?? seed);
  }
  if (seeds.size === 0) {
    throw new InputError('at least one peer is needed, in peers or in profile');
  }
  return [...seeds.values()];
}

function policyTable({ policy, policies = {} }: NetworkOptions): Settings['policyOf'] {
  const parse = (source: Policy | string): Policy => (typeof source === 'string' ? parsePolicy(source) : source);
  const table = new Map(Object.entries(policies).map(([key, source]) => [key, parse(source)]));
  const fallback = policy === undefined ? undefined : parse(policy);
  return (channel, chaincode) => table.get(`${channel}/${chaincode}`) ?? table.get(chaincode) ?? fallback;
}
