import { skip, Subscription } from 'rxjs';
import type { Peer } from '../../core/peer';
import type { Handover, PeerLabel } from '../clientEvents';
import type { Clock } from '../clock';
import type { ReadWriteSet } from '../wire/readWriteSet';
import type { PeerConnection } from '../connection/peerConnection';
import type { ConnectionPool } from '../connection/connectionPool';
import type { Settings } from '../settings';
import { Commits } from '../freshness/commits';
import { Configuration } from '../channel/configuration';
import type { EndorsementError } from '../../core/endorsementError';
import { DiscoveryRefusal } from '../wire/discovery';
import { bySeedRank, type Condition } from '../channel/condition';
import { Cooldown } from '../cooldown';
import { HeightPoller } from '../freshness/heightPoller';
import { Heights } from '../freshness/heights';
import { LedgerRate } from '../freshness/ledgerRate';
import type { ChannelPeer } from '../channel/channelPeer';
import { Membership } from '../channel/membership';
import { Planner } from '../planning/planner';
import { Queries } from '../channel/queries';
import { RecentWrites } from '../freshness/recentWrites';

/** A channel that nobody has used for this long is no longer watched. */
const IDLE_AFTER_MS = 30_000;
/** Calls that find too few peers repeat discovery, but no more often than this. */
const MIN_REFRESH_GAP_MS = 1000;
/** After this long, one call finds out whether its function still needs the Gateway. */
const DETOUR_MS = 30_000;

/** A height that a peer is not known to have reached. */
export interface Arrears {
  readonly channel: ChannelState;
  readonly peer: ChannelPeer;
  readonly height: number;
}

export interface ChannelSurroundings {
  readonly settings: Settings;
  readonly pool: ConnectionPool;
  readonly trusted: () => readonly PeerConnection[];
  /** All of the client's channels, this one too. */
  readonly channels: ReadonlyMap<string, ChannelState>;
  readonly lacksGateway: (connection: PeerConnection) => boolean;
  readonly onPeersChanged: () => void;
  readonly queryTimeoutMs?: number | undefined;
}

/** All that is known of one channel, kept up to date in the background while the channel is in use. */
export class ChannelState {
  readonly clock: Clock;
  readonly membership: Membership;
  readonly heights: Heights;
  readonly rate: LedgerRate;
  readonly planner: Planner;
  recentWrites = new RecentWrites();
  readonly commits: Commits = new Commits(this);
  readonly configuration: Configuration;
  /** The functions that have lately needed the Gateway. */
  readonly detours: Cooldown<string, Handover>;
  readonly settings: Settings;
  /** Set while discovery refuses to tell of the channel. */
  refusal: DiscoveryRefusal | undefined;
  /** The heights at which the configuration was last read. */
  #configuredAt: string | undefined;
  #configuring: Promise<void> | undefined;
  #byId = new Map<string, ChannelPeer>();
  /** Each organisation's first seed. */
  #seeds = new Map<string, ChannelPeer>();
  #watching: Subscription | undefined;
  #usedAt = 0;
  #waking: Promise<void> | undefined;
  #refreshing: Promise<void> | undefined;
  #refreshedAt: number | undefined;
  #closed = false;

  readonly #isHome = ({ mspId }: ChannelPeer): boolean => mspId === this.membership.homeOf(this.settings.mspId);

  constructor(
    readonly name: string,
    private readonly surroundings: ChannelSurroundings,
  ) {
    const { settings, pool, trusted, onPeersChanged, queryTimeoutMs } = surroundings;
    const queries = new Queries(name, settings, trusted, queryTimeoutMs);
    const peers = (): readonly ChannelPeer[] => this.peers;
    this.clock = settings.clock;
    this.settings = settings;
    this.configuration = new Configuration(name, settings, queries);
    this.membership = new Membership(settings, pool, queries, this.configuration);
    this.detours = new Cooldown(this.clock, DETOUR_MS);
    this.rate = new LedgerRate(name, settings);
    this.planner = new Planner(name, settings, queries, this.configuration, peers);
    this.heights = new Heights(new HeightPoller(name, queries, this.clock), peers, this.#isHome, this.clock, () => {
      this.recentWrites = new RecentWrites();
      this.configuration.startAfresh();
      this.planner.clear();
    });
    this.membership.peers$.subscribe((all) => {
      const seeds = all.filter(({ seedRank }) => seedRank < Infinity).sort(bySeedRank);
      this.#byId = new Map(all.map((peer) => [peer.id, peer]));
      this.#seeds = new Map(seeds.reverse().map((peer) => [peer.mspId, peer]));
    });
    this.membership.peers$.pipe(skip(1)).subscribe(() => {
      this.planner.expireLayouts();
      onPeersChanged();
    });
  }

  get peers(): readonly ChannelPeer[] {
    return this.membership.peers;
  }

  get known(): boolean {
    return this.#refreshedAt !== undefined;
  }

  /** By id, since a strategy may hand back a copy of a peer. */
  peer(id: string): ChannelPeer | undefined {
    return this.#byId.get(id);
  }

  labelOf({ id, mspId }: Peer): PeerLabel {
    return this.peer(id)?.label ?? { name: id, mspId, address: id };
  }

  /** The peers that pass a test. If they are not enough, one may have joined, or installed a chaincode, since we looked. */
  async find(
    test: (peer: ChannelPeer) => boolean,
    isEnough = (found: ChannelPeer[]): boolean => found.length > 0,
  ): Promise<ChannelPeer[]> {
    const found = this.peers.filter(test);
    if (isEnough(found)) {
      return found;
    }
    await this.refreshIfOld();
    return this.peers.filter(test);
  }

  /** The same, where a home that has peers is passed over only on fresh word that none of them will do. */
  findWithHome(test: (peer: ChannelPeer) => boolean, home: string): Promise<ChannelPeer[]> {
    const isListed = this.membership.isListed(home);
    return this.find(test, (found) => found.some(({ mspId }) => !isListed || mspId === home));
  }

  conditionOf(peer: ChannelPeer): Condition {
    const { id, mspId, connection, seedRank } = peer;
    const channels = [...this.surroundings.channels.values()];
    // What was known of a channel that is no longer watched may be long out of date.
    const isLagging = peer.lagging || channels.some((each) => each.#watching && each.peer(id)?.lagging);
    return {
      mspId,
      link: connection.state,
      ledger: isLagging ? 'lagging' : this.arrearsOf(peer, mspId).length > 0 ? 'behind' : 'current',
      history: this.heights.poller.historyOf(peer),
      firstBlock: peer.firstBlock ?? 0,
      seedRank,
      isSeedsSibling: (this.#seeds.get(mspId) ?? peer) !== peer,
      membership: peer.missingSince === undefined ? 'listed' : 'missing',
      isFull: peer.isFull,
      isStalled: peer.isStalled,
      isPreferred: peer.isPreferred,
      lacksGateway: this.surroundings.lacksGateway(connection),
    };
  }

  /**
   * Where the peer is not known to have all that the seed of `home` has, and all that callers have been told of. Neither
   * a rich query nor a read of another channel shows in a reply, and validation checks neither.
   */
  arrearsOf({ id }: ChannelPeer, home: string): Arrears[] {
    const arrears: Arrears[] = [];
    for (const channel of this.surroundings.channels.values()) {
      const { reported, poller } = channel.heights;
      const peer = channel.peer(id);
      const height = peer && Math.min(Math.max(reported, channel.#seeds.get(home)?.height ?? 0), poller.reachOf(peer));
      if (height && peer.height < height) {
        arrears.push({ channel, peer, height });
      }
    }
    return arrears;
  }

  /** The channel's organisations, of these, of which discovery lists no peer. */
  unlisted(mspIds: Iterable<string>): string[] {
    const isUnlisted = (mspId: string): boolean =>
      !this.membership.isListed(mspId) && this.configuration.organizations.has(mspId);
    return this.settings.staticPeers ? [] : [...mspIds].filter(isUnlisted);
  }

  /** Why the peers that we know of cannot meet a policy. */
  explain({ message, missingOrganizations }: EndorsementError): string {
    const unlisted = this.unlisted(missingOrganizations).join(', ');
    return unlisted
      ? `${message}; discovery lists no peer of ${unlisted}, which may be down or lack an anchor peer or an external endpoint`
      : message;
  }

  learnFrom(peer: ChannelPeer, set: ReadWriteSet): void {
    set.reads.forEach((block) => peer.reached(block + 1));
    this.recentWrites.saw(set, this.#isHome(peer) ? Infinity : this.heights.confirmed);
  }

  /**
   * Notes that the channel is in use. Returns what to wait for if it was not being watched, and spends that time on
   * reading the policy of the chaincode that is to be called.
   */
  use(chaincode?: string): Promise<void> | undefined {
    this.#usedAt = this.clock.now();
    if (!this.#watching && !this.#closed) {
      this.#waking ??= this.#wake(chaincode).finally(() => (this.#waking = undefined));
    }
    return this.#waking;
  }

  refresh(): Promise<void> {
    this.#refreshing ??= this.#refresh().finally(() => (this.#refreshing = undefined));
    return this.#refreshing;
  }

  async refreshIfOld(): Promise<void> {
    if (this.clock.now() - (this.#refreshedAt ?? -Infinity) >= MIN_REFRESH_GAP_MS) {
      await this.refresh().catch(() => undefined);
    }
  }

  /** What peers refused the old identity, they may tell the new one. */
  async renewed(): Promise<void> {
    this.heights.poller.forgetRefusals();
    await this.#refreshing?.catch(() => undefined);
    if (this.refusal && !this.#closed) {
      await this.refresh().catch(() => undefined);
    }
  }

  close(): void {
    this.#closed = true;
    this.#rest();
  }

  async #wake(chaincode: string | undefined): Promise<void> {
    if (this.known) {
      this.planner.clear();
      void this.refreshIfOld();
      await Promise.race([this.#configure().catch(() => undefined), this.clock.pause(MIN_REFRESH_GAP_MS)]);
    } else {
      await this.refresh();
    }
    if (chaincode !== undefined && this.peers.some((peer) => peer.has(chaincode))) {
      void this.planner.guess({ chaincode, functionName: '' });
    }
    await this.heights.survey();
    this.#noteRate();
    if (!this.#closed) {
      this.#watching = new Subscription();
      this.#every(this.settings.discoveryIntervalMs, () => this.refresh());
      this.#every(this.settings.heightIntervalMs, () =>
        this.heights.check(() => {
          this.#noteRate();
          this.#followConfiguration().catch(() => undefined);
        }),
      );
    }
  }

  #noteRate(): void {
    const telling = this.peers.filter((peer) => peer.reachable && this.heights.poller.historyOf(peer) !== 'unknown');
    this.rate.update(this.heights.confirmed, this.configuration.ledger?.batchSize, telling);
  }

  #every(ms: number, task: () => Promise<unknown>): void {
    const timer = this.clock.after(ms, () => {
      timer.unsubscribe();
      if (this.clock.now() - this.#usedAt > IDLE_AFTER_MS) {
        this.#rest();
      } else {
        this.#every(ms, task);
        // What we knew serves on while no peer answers.
        task().catch(() => undefined);
      }
    });
    this.#watching?.add(timer);
  }

  async #refresh(): Promise<void> {
    const configured = this.known ? this.#followConfiguration().catch(() => undefined) : this.#configure();
    if (this.settings.staticPeers) {
      await configured;
    } else {
      await this.membership.discover(configured).catch((error: unknown) => {
        this.refusal = error instanceof DiscoveryRefusal ? error : this.refusal;
        throw error;
      });
      this.refusal = undefined;
      this.heights.discovered();
    }
    this.#refreshedAt = this.clock.now();
  }

  /** Any new block may hold a new configuration. Where peers do not tell their heights, any moment may. */
  async #followConfiguration(): Promise<void> {
    if (this.#heightsNow() !== this.#configuredAt || this.peers.every(({ firstBlock }) => firstBlock === undefined)) {
      await this.#configure();
    }
  }

  #configure(): Promise<void> {
    const read = async (): Promise<void> => {
      const heights = this.#heightsNow();
      if (await this.configuration.read()) {
        this.planner.clear();
        this.detours.clear();
        this.membership.publish();
        // New organisations bring new peers, and new roots new connections.
        void (this.known && this.clock.pause(0).then(() => this.refresh().catch(() => undefined)));
      } else if (!this.configuration.ledger && heights !== this.#configuredAt) {
        this.planner.expireLayouts();
      }
      this.#configuredAt = heights;
    };
    return (this.#configuring ??= read().finally(() => (this.#configuring = undefined)));
  }

  #heightsNow(): string {
    return this.peers.map(({ height }) => height).join();
  }

  #rest(): void {
    this.#watching?.unsubscribe();
    this.#watching = undefined;
  }
}
