import { MAX_TIMER_MS } from '../core/timers';
import { InputError } from '../input/inputError';
import { parsePolicy } from '../policy/parse/parsePolicy';
import type { Policy } from '../policy/policy';
import type { PeerLabel } from './clientEvents';
import { Clock } from './clock';
import { checkAddressMap } from './connection/addressMap';
import { toClientCertificate } from './connection/endpoint';
import { DEFAULT_FAILOVER_MS, type ConnectionSettings } from './connection/peerConnection';
import { hostOf, type NamedEndorser, type Seed, toEndorsers, toSeed } from './connection/seed';
import { checkIdentity, type Credentials, toCredentials } from './credentials';
import { querySigner } from './identity/queuedSigner';
import type { AddressMap, ClientOptions, NetworkOptions } from './options';
import type { Profile } from './profile/profile';

/** Takes a peer's advertised address and its label. */
type PeerTest = (id: string, label: PeerLabel) => boolean;

const HOME_RULES = ['preferred', 'required', 'ignored'];

/** `NetworkOptions`, checked and with their defaults filled in. */
export interface Settings extends ConnectionSettings, Credentials {
  readonly mspId: string;
  /** In the user's order, but with the excluded ones last. */
  readonly seeds: readonly Seed[];
  /** All the peers there are, where discovery is off. */
  readonly staticPeers: readonly NamedEndorser[] | undefined;
  readonly addressMap: AddressMap | undefined;
  readonly profile: Profile | undefined;
  readonly policyOf: (channel: string, chaincode: string) => Policy | undefined;
  readonly discoveryIntervalMs: number;
  readonly heightIntervalMs: number;
  readonly maxInFlight: number;
  readonly clients: number | undefined;
  /** `undefined` unless the user gave one, which then rules over callers' deadlines. */
  readonly timeoutMs: number | undefined;
  readonly home: NonNullable<ClientOptions['home']>;
  readonly resend: boolean;
  /** Whether a call may be passed to the Gateway, which asks whichever peers it likes. */
  readonly mayHandOver: boolean;
  readonly hasExclusions: boolean;
  readonly isExcluded: PeerTest;
  readonly isPreferred: PeerTest;
}

export function toSettings(options: ClientOptions): Settings {
  const {
    identity,
    signer,
    hash,
    profile,
    addressMap,
    discovery = true,
    maxInFlight = 1000,
    home = 'preferred',
    resend = true,
  } = options;
  checkIdentity(identity);
  if (typeof signer !== 'function' && (discovery || (options.policy ?? options.policies) === undefined)) {
    throw new InputError(
      'a signer is needed for discovery and to read policies; else give discovery: false and a policy',
    );
  }
  checkAddressMap(addressMap);
  if (!HOME_RULES.includes(home)) {
    throw new InputError(`home must be one of ${HOME_RULES.join(', ')}, not ${JSON.stringify(home)}`);
  }
  if (typeof resend !== 'boolean') {
    throw new InputError(`resend must be true or false, not ${JSON.stringify(resend)}`);
  }
  const isNamedInExclude = peerTest('exclude', options.exclude);
  const isExcluded: PeerTest = (id, label) =>
    isNamedInExclude(id, label) || (discovery && profile?.ignores?.(id) === true);
  const hasExclusions = Boolean(options.exclude?.length);
  const seeds = seedsOf(options)
    .sort((a, b) => Number(isExcludedSeed(a, isExcluded)) - Number(isExcludedSeed(b, isExcluded)))
    .map((seed, index) => ({ ...seed, endpoint: { ...seed.endpoint, seedRank: index + 1 } }));
  const hasOwnCertificate = (options.tlsClientCert ?? options.tlsClientKey) !== undefined;
  const clientCertificate = toClientCertificate(hasOwnCertificate ? options : (profile ?? {}));
  const clock = new Clock(options.scheduler);
  return {
    mspId: identity.mspId,
    ...toCredentials(signer && { identity, signer: querySigner(signer, clock.scheduler), hash }, clientCertificate),
    seeds,
    staticPeers: discovery ? undefined : toEndorsers(seeds),
    addressMap,
    profile,
    policyOf: policyTable(options),
    channelOptions: options.grpcOptions,
    discoveryIntervalMs: positive('discoveryIntervalMs', options.discoveryIntervalMs ?? 5000),
    heightIntervalMs: positive('heightIntervalMs', options.heightIntervalMs ?? 1000),
    failoverMs: positive('failoverMs', options.failoverMs ?? DEFAULT_FAILOVER_MS),
    maxInFlight: maxInFlight === Infinity ? maxInFlight : positive('maxInFlight', maxInFlight),
    clients: options.clients == null ? undefined : positive('clients', options.clients),
    timeoutMs: options.timeoutMs == null ? undefined : positive('timeoutMs', options.timeoutMs),
    home,
    resend,
    mayHandOver: discovery && !hasExclusions,
    hasExclusions,
    isExcluded,
    isPreferred: peerTest('prefer', options.prefer),
    clock,
  };
}

export function positive(option: string, value: number): number {
  if (typeof value !== 'number' || !(value >= 1 && value <= MAX_TIMER_MS)) {
    throw new InputError(`${option} must be a number from 1 to ${MAX_TIMER_MS}, not ${String(value)}`);
  }
  return value;
}

/** Going by what the user says of the seed. Discovery may tell more. */
export function isExcludedSeed({ name, mspId = '', endpoint }: Seed, isExcluded: PeerTest): boolean {
  const { address, serverNameOverride = address } = endpoint;
  return isExcluded(address, { name: name ?? serverNameOverride, mspId, address });
}

export function peerTest(option: string, names: unknown = []): PeerTest {
  if (!Array.isArray(names) || !names.every((name): name is string => typeof name === 'string')) {
    throw new InputError(`${option} must be a list of peers' names, addresses or MSP ids`);
  }
  const listed = new Set(names.map((name) => name.trim().toLowerCase()));
  return (id, { name, mspId, address }) =>
    [id, hostOf(id), name, mspId, address].some((each) => listed.has(each.toLowerCase()));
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
  const table = new Map(Object.entries(policies).map(([key, source]) => [key, parsePolicy(source)]));
  const fallback = policy === undefined ? undefined : parsePolicy(policy);
  return (channel, chaincode) => table.get(`${channel}/${chaincode}`) ?? table.get(chaincode) ?? fallback;
}
