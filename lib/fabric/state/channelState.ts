import { skip, Subscription } from 'rxjs';
import type { Peer } from '../../core/peer';
import type { PeerLabel } from '../clientEvents';
import type { Clock } from '../clock';
import type { ReadWriteSet } from '../wire/readWriteSet';
import type { PeerConnection } from '../connection/peerConnection';
import type { ConnectionPool } from '../connection/connectionPool';
import type { Settings } from '../settings';
import { Commits } from '../freshness/commits';
import { Definitions } from '../planning/definitions';
import { HeightProbe } from '../freshness/heightProbe';
import { Heights } from '../freshness/heights';
import type { ChannelPeer } from '../channel/channelPeer';
import { Membership } from '../channel/membership';
import { Planner } from '../planning/planner';
import { Queries } from '../channel/queries';
import { RecentWrites } from '../freshness/recentWrites';

/** A channel that nobody has used for this long is no longer watched. */
const IDLE_AFTER_MS = 30_000;
/** Calls that find too few peers repeat discovery, but no more often than this. */
const MIN_REFRESH_GAP_MS = 1000;

export interface ChannelSurroundings {
  readonly settings: Settings;
  readonly pool: ConnectionPool;
  readonly trusted: () => readonly PeerConnection[];
  readonly onPeersChanged: () => void;
  readonly queryTimeoutMs?: number | undefined;
}

/** All that is known of one channel, kept up to date in the background while the channel is in use. */
export class ChannelState {
  readonly clock: Clock;
  readonly membership: Membership;
  readonly heights: Heights;
  readonly planner: Planner;
  recentWrites = new RecentWrites();
  readonly commits: Commits = new Commits(this);
  readonly #settings: Settings;
  readonly #definitions: Definitions;
  #byId = new Map<string, ChannelPeer>();
  #watching: Subscription | undefined;
  #usedAt = 0;
  #waking: Promise<void> | undefined;
  #refreshing: Promise<void> | undefined;
  #refreshedAt: number | undefined;
  #closed = false;

  constructor(
    readonly name: string,
    { settings, pool, trusted, onPeersChanged, queryTimeoutMs }: ChannelSurroundings,
  ) {
    const queries = new Queries(name, settings, trusted, queryTimeoutMs);
    const peers = (): readonly ChannelPeer[] => this.peers;
    this.clock = settings.clock;
    this.#settings = settings;
    this.#definitions = new Definitions(name, queries, this.clock);
    this.membership = new Membership(settings, pool, queries);
    this.heights = new Heights(new HeightProbe(name, queries, this.clock), peers, this.clock, () => {
      this.recentWrites = new RecentWrites();
      this.planner.clear();
    });
    this.planner = new Planner(name, settings, queries, this.#definitions, peers);
    this.membership.peers$.subscribe((all) => (this.#byId = new Map(all.map((peer) => [peer.id, peer]))));
    this.membership.peers$.pipe(skip(1)).subscribe(() => {
      this.planner.peersChanged();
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
    if (!isEnough(this.peers.filter(test))) {
      await this.refreshIfOld();
    }
    return this.peers.filter(test);
  }

  learnFrom(peer: ChannelPeer, set: ReadWriteSet): void {
    set.reads.forEach((block) => peer.reached(block + 1));
    this.recentWrites.saw(set, peer.mspId === this.#settings.mspId ? Infinity : this.heights.confirmed);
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

  close(): void {
    this.#closed = true;
    this.#rest();
  }

  async #wake(chaincode: string | undefined): Promise<void> {
    if (this.known) {
      this.planner.clear();
      void this.refreshIfOld();
    } else {
      await this.refresh();
    }
    if (chaincode !== undefined && this.peers.some((peer) => peer.has(chaincode))) {
      void this.planner.guess({ chaincode, functionName: '' });
    }
    await this.heights.survey();
    if (!this.#closed) {
      this.#watching = new Subscription();
      this.#every(this.#settings.discoveryIntervalMs, () => this.refresh());
      this.#every(this.#settings.heightIntervalMs, () => this.heights.check());
    }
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
    if (this.#settings.staticPeers) {
      const config = await this.#definitions.config();
      this.membership.organizations = config?.organizations() ?? new Map();
    } else {
      await this.membership.discover();
      this.heights.discovered();
    }
    this.#refreshedAt = this.clock.now();
  }

  #rest(): void {
    this.#watching?.unsubscribe();
    this.#watching = undefined;
  }
}
