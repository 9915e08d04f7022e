import { warnOnce } from '../../core/warnOnce';
import type { ChannelPeer } from '../channel/channelPeer';
import { type Condition, gatewaysFor, type GatewayUse, type Needs } from '../channel/condition';
import type { PeerLabel } from '../clientEvents';
import { calendarTime } from '../clock';
import { ConnectionPool } from '../connection/connectionPool';
import type { PeerConnection } from '../connection/peerConnection';
import type { Seed } from '../connection/seed';
import { Cooldown } from '../cooldown';
import { renewed } from '../credentials';
import type { Renewal } from '../options';
import { isExcludedSeed, type Settings } from '../settings';
import { ChannelState } from './channelState';

/** An ingress that is being redeployed says for a moment that there is no Gateway. */
const GATEWAY_RETRY_MS = 5000;
/** Long enough to span rare calls. After that, one call finds out whether the peer is still late. */
const LATE_MS = 300_000;

/** A seed, or a peer of the organisation that a call belongs to. */
export interface GatewayPeer extends Condition {
  readonly connection: PeerConnection;
}

/** The connections and channels of one client. */
export class ClientState {
  /** An excluded seed is dialled only if there is no other to ask for the peers. */
  readonly seeds: readonly PeerConnection[];
  readonly channels = new Map<string, ChannelState>();
  /** The peers that have lately said that they run no Gateway service. */
  readonly withoutGateway: Cooldown<PeerConnection>;
  /** The gateway peers that have lately been late with a Submit, and with a commit. */
  readonly late: Readonly<Record<'submit' | 'commit', Cooldown<PeerConnection>>>;
  readonly #pool: ConnectionPool;
  /** Why each channel that could not be discovered was not. */
  readonly #failures: Cooldown<string, Error>;

  constructor(
    readonly settings: Settings,
    private readonly queryTimeoutMs?: number,
  ) {
    const usable = settings.seeds.filter((seed) => !isExcludedSeed(seed, settings.isExcluded));
    this.#pool = new ConnectionPool(settings);
    this.seeds = (usable.length > 0 ? usable : settings.seeds).map(({ endpoint }) => this.#pool.get(endpoint));
    this.withoutGateway = new Cooldown(settings.clock, GATEWAY_RETRY_MS);
    this.late = { submit: new Cooldown(settings.clock, LATE_MS), commit: new Cooldown(settings.clock, LATE_MS) };
    this.#failures = new Cooldown(settings.clock, settings.discoveryIntervalMs);
  }

  /** What is wrong if the client's own certificate has run out. Peers then tell it nothing, not even their heights. */
  get expiry(): string | undefined {
    const { expiresAt, mspId } = this.settings;
    return expiresAt && calendarTime() > expiresAt
      ? `the client's certificate of ${mspId} expired at ${expiresAt.toISOString()}`
      : undefined;
  }

  channel(name: string): ChannelState {
    let channel = this.channels.get(name);
    if (!channel) {
      channel = new ChannelState(name, {
        settings: this.settings,
        pool: this.#pool,
        channels: this.channels,
        trusted: () => this.#trusted(name),
        lacksGateway: (connection) => this.withoutGateway.active(connection) === true,
        onPeersChanged: () => this.#closeUnusedConnections(),
        queryTimeoutMs: this.queryTimeoutMs,
      });
      this.channels.set(name, channel);
    }
    return channel;
  }

  /** For a channel that a commit or an event has come from. Its peers are looked up once, so that heights can be compared. */
  heardFrom(name: string): ChannelState {
    if (!this.channels.has(name)) {
      queueMicrotask(() => void this.use(name, { isImpatient: () => true }).catch(() => undefined));
    }
    return this.channel(name);
  }

  /**
   * The channel, once its peers are known.
   *
   * @param chaincode - One whose policy will be needed.
   * @param isImpatient - Whether to fail at once if discovery failed last time. It is then tried again in the background.
   */
  async use(
    name: string,
    { chaincode, isImpatient }: { readonly chaincode?: string | undefined; readonly isImpatient?: () => boolean } = {},
  ): Promise<ChannelState> {
    const { expiry } = this;
    if (expiry) {
      warnOnce(`${expiry}, so peers refuse its queries: give client.renew a valid certificate`);
    }
    const failure = this.#failures.last(name);
    if (failure && isImpatient?.()) {
      if (!this.#failures.active(name)) {
        this.#failures.start(name, failure);
        void this.use(name).catch(() => undefined);
      }
      throw failure;
    }
    const channel = this.channel(name);
    try {
      await channel.use(chaincode);
      this.#failures.end(name);
      return channel;
    } catch (error) {
      if (!channel.known) {
        this.forget(channel);
      }
      this.#failures.start(name, error as Error);
      throw error;
    }
  }

  /** Drops a channel that no peer has shown to exist, so that mistyped names do not pile up. */
  forget(channel: ChannelState): void {
    const hasLedger = channel.heights.reported > 0 || channel.peers.some(({ height }) => height > 0);
    if (!hasLedger && this.channels.get(channel.name) === channel) {
      channel.close();
      this.channels.delete(channel.name);
    }
  }

  /**
   * The seeds and the peers of `home`, in the order in which to try them for this use. Among equals, `current` comes
   * first. Without a channel, it goes by all of them.
   */
  gateways(use: GatewayUse, name?: string, needs?: Partial<Needs>, current?: PeerConnection): GatewayPeer[] {
    const { home = this.settings.mspId } = needs ?? {};
    const channel = name === undefined ? undefined : this.channels.get(name);
    const peers = channel?.peers ?? (name === undefined ? this.#peers() : []);
    const atHome = peers.filter(({ mspId }) => mspId === home).map(({ connection }) => connection);
    const seeds = this.seeds.filter((seed) => !this.#isExcluded(seed));
    const described = [...new Set([...seeds, ...atHome])]
      .sort((a, b) => Number(b === current) - Number(a === current))
      .map((connection) => {
        const peer = channel?.peers.find((each) => each.connection === connection);
        return {
          connection,
          ...(channel && peer ? channel.conditionOf(peer) : this.#conditionOf(connection, channel)),
          submitsLate: this.late.submit.active(connection),
          commitsLate: this.late.commit.active(connection),
        };
      });
    return gatewaysFor(use, described, { ...needs, home });
  }

  /** Takes new credentials, or throws and changes nothing. One renewal must end before the next begins. */
  async renew(renewal: Renewal): Promise<void> {
    const credentials = renewed(this.settings, renewal);
    const isSameTls = credentials.clientCertificate?.cert === this.settings.clientCertificate?.cert;
    const takeOver = isSameTls ? undefined : await this.#pool.tryCertificate(credentials.clientCertificate);
    // Together, since signed requests name the TLS certificate of their connection.
    takeOver?.();
    Object.assign(this.settings, credentials);
    this.#failures.clear();
    await Promise.all([...this.channels.values()].map((channel) => channel.renewed()));
  }

  /** Of a gateway peer, which may be a seed that the channel does not list. */
  labelOf(connection: PeerConnection, channel: string): PeerLabel {
    const { address } = connection.endpoint;
    const { name = address, mspId = '' } = this.settings.seeds[connection.seedRank - 1] ?? {};
    const peer = this.channels.get(channel)?.peers.find((each) => each.connection === connection);
    return peer?.label ?? { name, mspId, address };
  }

  close(): void {
    this.channels.forEach((channel) => channel.close());
    this.#pool.close();
  }

  /** The peers whose word we take on discovery and definitions. */
  #trusted(name: string): readonly PeerConnection[] {
    const gateways = this.gateways('query', name);
    return gateways.length > 0 ? gateways.map(({ connection }) => connection) : this.seeds;
  }

  /** For a peer that is not known in the channel. */
  #conditionOf(connection: PeerConnection, channel: ChannelState | undefined): Condition {
    const seed = this.settings.seeds[connection.seedRank - 1];
    return {
      mspId: channel?.membership.organizationOf(seed) ?? seed?.mspId,
      link: connection.state,
      ledger: 'current',
      history: 'unknown',
      firstBlock: 0,
      seedRank: connection.seedRank,
      isSeedsSibling: false,
      membership: channel?.membership.unlistedSeed?.connection === connection ? 'listed' : 'unknown',
      isFull: false,
      isStalled: false,
      isPreferred: false,
      lacksGateway: this.withoutGateway.active(connection) === true,
    };
  }

  #isExcluded({ endpoint, seedRank }: PeerConnection): boolean {
    const { seeds, hasExclusions, isExcluded } = this.settings;
    return (
      hasExclusions &&
      (isExcludedSeed(seeds[seedRank - 1] as Seed, isExcluded) ||
        [...this.channels.values()].some(({ membership }) => membership.excludes(endpoint)))
    );
  }

  #peers(): ChannelPeer[] {
    return [...this.channels.values()].flatMap((channel) => channel.peers);
  }

  #closeUnusedConnections(): void {
    this.#pool.keepOnly(new Set([...this.seeds, ...this.#peers().map(({ connection }) => connection)]));
  }
}
