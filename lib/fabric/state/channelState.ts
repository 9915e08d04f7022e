import { skip } from 'rxjs';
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
  readonly membership: Membership;
  readonly heights: Heights;
  readonly planner: Planner;
  recentWrites = new RecentWrites();
  readonly commits: Commits = new Commits(this);
  readonly #settings: Settings;
  readonly #definitions: Definitions;
  #timers: NodeJS.Timeout[] = [];
  #usedAt = 0;
  #waking: Promise<void> | undefined;
  #refreshing: Promise<void> | undefined;
  #refreshedAt: number | undefined;
  #closed = false;

  constructor(
    readonly name: string,
    { settings, pool, trusted, onPeersChanged, queryTimeoutMs }: ChannelSurroundings,
  ) {
    const queries = new Queries(name, settings.signing, trusted, queryTimeoutMs);
    const members = (): readonly ChannelPeer[] => this.members;
    this.#settings = settings;
    this.#definitions = new Definitions(name, queries);
    this.membership = new Membership(settings, pool, queries);
    this.heights = new Heights(new HeightProbe(name, queries), members, () => {
      this.recentWrites = new RecentWrites();
      this.planner.clear();
    });
    this.planner = new Planner(name, settings, queries, this.#definitions, members);
    this.membership.members$.pipe(skip(1)).subscribe(() => {
      this.planner.expire();
      onPeersChanged();
    });
  }

  get members(): readonly ChannelPeer[] {
    return this.membership.members;
  }

  get known(): boolean {
    return this.#refreshedAt !== undefined;
  }

  isOurs(member: ChannelPeer): boolean {
    return member.mspId === this.#settings.mspId;
  }

  /**
   * Notes that the channel is in use. Returns what to wait for if it was not being watched, and spends that time on
   * reading the policy of the chaincode that is to be endorsed.
   */
  use(toEndorse?: string): Promise<void> | undefined {
    this.#usedAt = performance.now();
    if (this.#timers.length === 0 && !this.#closed) {
      this.#waking ??= this.#wake(toEndorse).finally(() => (this.#waking = undefined));
    }
    return this.#waking;
  }

  refresh(): Promise<void> {
    this.#refreshing ??= this.#refresh().finally(() => (this.#refreshing = undefined));
    return this.#refreshing;
  }

  /** For a call that lacks peers: one may have joined, or installed the chaincode, since we last looked. */
  async refreshIfOld(): Promise<void> {
    if (performance.now() - (this.#refreshedAt ?? -Infinity) >= MIN_REFRESH_GAP_MS) {
      await this.refresh().catch(() => undefined);
    }
  }

  close(): void {
    this.#closed = true;
    this.#rest();
  }

  async #wake(toEndorse: string | undefined): Promise<void> {
    if (this.known) {
      this.planner.clear();
      void this.refreshIfOld();
    } else {
      await this.refresh();
    }
    if (toEndorse !== undefined && this.members.some((member) => member.has(toEndorse))) {
      void this.planner.guess(toEndorse, '');
    }
    await this.heights.survey();
    const every = (ms: number, task: () => Promise<unknown>): NodeJS.Timeout =>
      setInterval(() => {
        if (performance.now() - this.#usedAt > IDLE_AFTER_MS) {
          this.#rest();
        } else {
          // What we knew serves on while no peer answers.
          task().catch(() => undefined);
        }
      }, ms).unref();
    if (!this.#closed) {
      this.#timers = [
        every(this.#settings.discoveryIntervalMs, () => this.refresh()),
        every(this.#settings.heightIntervalMs, () => this.heights.check()),
      ];
    }
  }

  async #refresh(): Promise<void> {
    if (this.#settings.staticPeers) {
      const config = await this.#definitions.config();
      this.membership.organizations = config?.organizations() ?? new Map();
    } else {
      await this.membership.discover();
      this.heights.discovered();
    }
    this.#refreshedAt = performance.now();
  }

  #rest(): void {
    this.#timers.forEach(clearInterval);
    this.#timers = [];
  }
}
