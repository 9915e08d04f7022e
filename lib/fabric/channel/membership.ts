import { BehaviorSubject } from 'rxjs';
import { type Endpoint, splitAddress } from '../connection/endpoint';
import type { PeerConnection } from '../connection/peerConnection';
import type { ConnectionPool } from '../connection/connectionPool';
import type { Settings } from '../settings';
import { type AdvertisedPeer, organizationsQuery, peersQuery } from '../wire/discovery';
import type { Organization } from '../wire/organization';
import { ChannelPeer } from './channelPeer';
import { Memo } from '../memo';
import type { Queries } from './queries';
import { endpointOf } from './endpointOf';

/** A peer that has just restarted lists hardly anyone, so one answer is no reason to forget the others. */
const FORGET_AFTER_MS = 60_000;

/** The peers of a channel and their organisations, from discovery or from the static list. */
export class Membership {
  readonly peers$ = new BehaviorSubject<readonly ChannelPeer[]>([]);
  organizations: ReadonlyMap<string, Organization> = new Map();
  #offers = '';
  readonly #seedOrganizations: Memo<string>;
  readonly #config: Memo<Map<string, Organization>>;

  constructor(
    private readonly settings: Settings,
    private readonly pool: ConnectionPool,
    private readonly queries: Queries,
  ) {
    this.#seedOrganizations = new Memo(settings.clock, 'waits');
    this.#config = new Memo(settings.clock, 'waits');
    if (settings.staticPeers) {
      this.#publish(settings.staticPeers.map(({ id, mspId, endpoint }) => this.#member(id, id, mspId, endpoint)));
    }
  }

  get peers(): readonly ChannelPeer[] {
    return this.peers$.value;
  }

  /** The caller's organisation or, if that has no peer in the channel, the first seed's. */
  homeOf(callerMspId: string): string {
    if (this.peers.some(({ mspId }) => mspId === callerMspId)) {
      return callerMspId;
    }
    const [seed] = this.settings.seeds;
    return (
      seed?.mspId ?? this.peers.find(({ connection }) => connection.endpoint === seed?.endpoint)?.mspId ?? callerMspId
    );
  }

  async discover(): Promise<void> {
    const [{ answer: advertised, from }] = await Promise.all([this.queries.discover(peersQuery()), this.#readConfig()]);
    if (advertised.some(({ mspId }) => !this.organizations.has(mspId))) {
      this.#config.clear();
      await this.#readConfig();
    }

    const unlisted = await this.#unlistedSeed(from, advertised);
    const listed = new Map<string, ChannelPeer>();
    for (const peer of advertised.filter(({ address }) => splitAddress(address)?.port !== undefined)) {
      listed.set(peer.address, this.#advertised(peer, advertised, from, [...listed.values()]));
    }
    if (unlisted && !listed.has(unlisted.id)) {
      listed.set(unlisted.id, unlisted);
    }
    listed.forEach((member) => (member.missingSince = undefined));

    const now = this.settings.clock.now();
    const missing = this.peers.filter(({ id }) => !listed.has(id));
    const remembered = missing.filter((member) => now - (member.missingSince ??= now) < FORGET_AFTER_MS);
    this.#publish([...listed.values(), ...remembered]);
  }

  async #readConfig(): Promise<void> {
    this.organizations = await this.#config.get(
      '',
      async () => (await this.queries.discover(organizationsQuery)).answer,
    );
  }

  #advertised(
    peer: AdvertisedPeer,
    all: readonly AdvertisedPeer[],
    from: PeerConnection,
    others: readonly ChannelPeer[],
  ): ChannelPeer {
    const { tls } = from.endpoint;
    const tlsRootCert = (tls && this.organizations.get(peer.mspId)?.tlsAuthorities) || undefined;
    const { name, endpoint } = endpointOf(peer, all, this.settings, { tls, tlsRootCert });
    const isFree = name !== undefined && !others.some(({ label }) => label.name === name);
    const member = this.#member(peer.address, isFree ? name : peer.address, peer.mspId, endpoint);
    member.chaincodes = peer.chaincodes;
    member.reached(peer.height);
    return member;
  }

  /** Discovery leaves out a peer with no external endpoint, even from its own answer. It endorses all the same. */
  async #unlistedSeed(from: PeerConnection, advertised: readonly AdvertisedPeer[]): Promise<ChannelPeer | undefined> {
    const seed = this.settings.seeds.find(({ endpoint }) => endpoint === from.endpoint);
    const isListed = (mspId: string): boolean => advertised.some((peer) => peer.mspId === mspId);
    if (!seed || isListed(seed.mspId ?? this.settings.mspId)) {
      return undefined;
    }
    const { address } = seed.endpoint;
    const mspId =
      seed.mspId ??
      (await this.#seedOrganizations.get(address, () => this.queries.organizationOf(from)).catch(() => undefined));
    return mspId === undefined || isListed(mspId)
      ? undefined
      : this.#member(address, seed.name ?? address, mspId, seed.endpoint);
  }

  #member(id: string, name: string, mspId: string, endpoint: Endpoint): ChannelPeer {
    const connection = this.pool.get(endpoint);
    const known = this.peers.find(
      (member) => member.id === id && member.mspId === mspId && member.connection === connection,
    );
    return (
      known ?? new ChannelPeer(id, Object.freeze({ name, mspId, address: endpoint.address }), connection, this.settings)
    );
  }

  #publish(members: ChannelPeer[]): void {
    members.sort((a, b) => a.mspId.localeCompare(b.mspId) || a.label.name.localeCompare(b.label.name));
    // What they offer counts too, for those who filter the peers by chaincode.
    const offers = JSON.stringify(members.map(({ chaincodes }) => chaincodes?.toSorted()));
    if (offers !== this.#offers || members.some((member, index) => member !== this.peers[index])) {
      this.#offers = offers;
      this.peers$.next(members);
    }
  }
}
