import { BehaviorSubject } from 'rxjs';
import type { Role } from '../../policy/policy';
import type { PeerLabel } from '../clientEvents';
import type { ConnectionPool } from '../connection/connectionPool';
import { type Endpoint, splitAddress } from '../connection/endpoint';
import type { PeerConnection } from '../connection/peerConnection';
import type { Seed } from '../connection/seed';
import { Memo } from '../memo';
import type { Settings } from '../settings';
import { type AdvertisedPeer, peersQuery } from '../wire/discovery';
import { isSameIdentity, type PeerIdentity } from '../wire/identity';
import { isRevoked, roleIn } from '../wire/organization';
import { ChannelPeer } from './channelPeer';
import type { Configuration } from './configuration';
import { endpointOf } from './endpointOf';
import type { Queries } from './queries';

/** A peer that has just restarted lists hardly anyone, so one answer is no reason to forget the others. */
const FORGET_AFTER_MS = 60_000;

/** A peer as discovery or the user describes it. */
interface Description extends Partial<Pick<AdvertisedPeer, 'identity' | 'height' | 'chaincodes'>> {
  readonly id: string;
  readonly name: string;
  readonly mspId: string;
  readonly endpoint: Endpoint;
  missingSince?: number | undefined;
}

/** The peers of a channel, from discovery or from the static list, less those that are revoked or excluded. */
export class Membership {
  readonly peers$ = new BehaviorSubject<readonly ChannelPeer[]>([]);
  /** A seed that answers for the channel, and that discovery does not list. */
  unlistedSeed: { readonly connection: PeerConnection; readonly mspId: string | undefined } | undefined;
  #described: readonly Description[];
  #offers = '';
  readonly #everListed = new Set<string>();
  readonly #seedIdentities = new Map<Seed, PeerIdentity>();
  readonly #identities: Memo<PeerIdentity | undefined>;

  constructor(
    private readonly settings: Settings,
    private readonly pool: ConnectionPool,
    private readonly queries: Queries,
    private readonly configuration: Configuration,
  ) {
    this.#identities = new Memo(settings.clock, 'waits');
    this.#described = settings.staticPeers?.map((peer) => ({ ...peer, name: peer.id })) ?? [];
    this.publish();
  }

  get peers(): readonly ChannelPeer[] {
    return this.peers$.value;
  }

  /** The caller's organisation or, if that has no peer in the channel, the first seed's. */
  homeOf(callerMspId: string): string {
    return this.#everListed.has(callerMspId)
      ? callerMspId
      : (this.organizationOf(this.settings.seeds[0]) ?? callerMspId);
  }

  isListed(mspId: string): boolean {
    return this.#described.some((peer) => peer.mspId === mspId && peer.missingSince === undefined);
  }

  /** Every peer that is known, also those that are excluded. */
  get described(): { id: string; label: PeerLabel }[] {
    return this.#described.map((peer) => ({ id: peer.id, label: labelOf(peer) }));
  }

  /** Whether discovery has shown that the peer at this endpoint is one that the user excludes. */
  excludes(endpoint: Endpoint): boolean {
    return this.#described.some(
      (peer) => peer.endpoint === endpoint && this.settings.isExcluded(peer.id, labelOf(peer)),
    );
  }

  organizationOf(seed: Seed | undefined): string | undefined {
    const described = this.#described.find(({ endpoint }) => endpoint === seed?.endpoint);
    return described?.mspId ?? (seed && this.#seedIdentities.get(seed)?.mspId) ?? seed?.mspId;
  }

  /** @param configured - Settles once the organisations are known. */
  async discover(configured: Promise<unknown>): Promise<void> {
    const [{ answer, from }] = await Promise.all([this.queries.discover(peersQuery()), configured]);
    const advertised = answer.filter(({ address }) => splitAddress(address)?.port !== undefined);
    const seed = this.settings.seeds.find(({ endpoint }) => endpoint === from.endpoint);
    const isSeed = ({ endpoint }: Description): boolean => endpoint === seed?.endpoint;
    let listed = this.#describe(advertised, from, new Map());
    if (seed && !listed.some(isSeed)) {
      // It may be listed under another address, as behind a load balancer. Its certificate tells.
      const identity = await this.#identities
        .get(JSON.stringify(seed.endpoint), () => this.queries.identityOf(from))
        .catch(() => undefined);
      if (identity) {
        this.#seedIdentities.set(seed, identity);
      }
    }
    listed = this.#describe(advertised, from, this.#seedIdentities);
    if (seed && !listed.some(isSeed)) {
      listed.push(...this.#unlisted(seed, from, listed));
    } else if (this.unlistedSeed?.connection === from) {
      this.unlistedSeed = undefined;
    }

    const now = this.settings.clock.now();
    const missing = this.#described.filter(
      (old) => !listed.some(({ id, endpoint }) => id === old.id || (endpoint === old.endpoint && isSeed(old))),
    );
    this.#described = [...listed, ...missing.filter((peer) => now - (peer.missingSince ??= now) < FORGET_AFTER_MS)];
    this.publish();
    listed.forEach(({ id, height = 0 }) => this.peers.find((peer) => peer.id === id)?.reached(height));
  }

  /** Judges the peers by the present configuration, and tells of any change. */
  publish(): void {
    this.#described.forEach(({ mspId }) => this.#everListed.add(mspId));
    const peers = this.#described
      .flatMap((description) => this.#toPeer(description) ?? [])
      .sort((a, b) => a.mspId.localeCompare(b.mspId) || a.label.name.localeCompare(b.label.name));
    // What they offer counts too, for those who filter the peers by chaincode.
    const offers = JSON.stringify(peers.map(({ chaincodes }) => chaincodes?.toSorted()));
    if (offers !== this.#offers || peers.some((peer, index) => peer !== this.peers[index])) {
      this.#offers = offers;
      this.peers$.next(peers);
    }
  }

  #describe(
    advertised: readonly AdvertisedPeer[],
    from: PeerConnection,
    seeds: ReadonlyMap<Seed, PeerIdentity>,
  ): Description[] {
    const { tls } = from.endpoint;
    const names = new Set<string>();
    const byAddress = new Map(advertised.map((peer) => [peer.address, peer]));
    return [...byAddress.values()].map((peer) => {
      const tlsRootCert = (tls && this.configuration.organizations.get(peer.mspId)?.tlsAuthorities) || undefined;
      const dialled = endpointOf(peer, advertised, this.settings, { tls, tlsRootCert });
      const [alias] = [...seeds].find(([, identity]) => isSameIdentity(identity, peer.identity)) ?? [];
      const { name = peer.address, endpoint } = this.settings.seeds.some((each) => each === dialled)
        ? dialled
        : (alias ?? dialled);
      const isFree = !names.has(name);
      names.add(name);
      return { ...peer, id: peer.address, name: isFree ? name : peer.address, endpoint };
    });
  }

  /** Discovery leaves out a peer with no external endpoint, even from its own answer. It endorses all the same. */
  #unlisted(seed: Seed, connection: PeerConnection, listed: readonly Description[]): Description[] {
    const identity = this.#seedIdentities.get(seed);
    const mspId = identity?.mspId ?? seed.mspId;
    const { address } = seed.endpoint;
    // It is a second way to a peer that another seed already stands for.
    if (listed.some((peer) => isSameIdentity(identity, peer.identity))) {
      return [];
    }
    this.unlistedSeed = { connection, mspId };
    const isKnown = mspId !== undefined && (identity !== undefined || !listed.some((peer) => peer.mspId === mspId));
    return isKnown && !listed.some(({ id }) => id === address)
      ? [{ id: address, name: seed.name ?? address, mspId, endpoint: seed.endpoint, identity }]
      : [];
  }

  #toPeer(description: Description): ChannelPeer | undefined {
    const { id, mspId, endpoint, chaincodes, missingSince } = description;
    const role = this.#roleOf(description);
    const label = labelOf(description);
    if (!role || this.settings.isExcluded(id, label)) {
      return undefined;
    }
    const connection = this.pool.get(endpoint);
    const peer =
      this.peers.find(
        (old) => old.id === id && old.mspId === mspId && old.role === role && old.connection === connection,
      ) ?? new ChannelPeer(id, role, label, connection, this.settings);
    return Object.assign(peer, { chaincodes, missingSince });
  }

  /** `undefined` for a peer whose endorsement the validator would not take. */
  #roleOf({ mspId, identity }: Description): Role | undefined {
    const { organizations } = this.configuration;
    const organization = organizations.get(mspId);
    if (!organization) {
      return organizations.size === 0 || this.settings.staticPeers ? 'peer' : undefined;
    }
    if (!identity?.certificate) {
      return organization.roles ? 'peer' : 'member';
    }
    return isRevoked(organization, identity.certificate) ? undefined : roleIn(organization, identity.certificate);
  }
}

function labelOf({ name, mspId, endpoint }: Description): PeerLabel {
  return Object.freeze({ name, mspId, address: endpoint.address });
}
