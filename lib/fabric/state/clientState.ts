import { status } from '@grpc/grpc-js';
import { LRUCache } from '../../bundled/lru';
import { Impasse } from '../handover';
import type { Proposal } from '../wire/proposal';
import { ChannelState } from './channelState';
import type { ChannelPeer } from '../channel/channelPeer';
import type { PeerConnection } from '../connection/peerConnection';
import { ConnectionPool } from '../connection/connectionPool';
import type { Settings } from '../settings';
import { DiscoveryRefusal } from '../wire/discovery';
import { detailsIn, toServiceError } from '../wire/statusError';

interface Purpose {
  /** The status to fail with if discovery refuses to tell of the channel. */
  readonly refusalCode?: status;
  /** A chaincode whose policy will be needed. */
  readonly chaincode?: string | undefined;
  /** If so, the call need not wait to hear again that the channel cannot be discovered. */
  readonly canHandOver?: () => boolean;
}

/** What an event stream adds to the ranking of gateways. */
interface StreamNeeds {
  /** The first block to be read. A peer that joined from a later snapshot comes after every other live peer. */
  readonly fromBlock?: number | undefined;
  /** The peer that serves the stream now, which comes first among its equals. */
  readonly current?: PeerConnection | undefined;
}

const MAX_FAILED_CHANNELS = 256;
/** An ingress that is being redeployed says for a moment that there is no Gateway. */
const GATEWAY_RETRY_MS = 5000;

/** The connections and channels of one client. */
export class ClientState {
  readonly seeds: readonly PeerConnection[];
  readonly channels = new Map<string, ChannelState>();
  readonly #pool: ConnectionPool;
  readonly #failures = new LRUCache<string, { readonly error: unknown; at: number }>({ max: MAX_FAILED_CHANNELS });

  constructor(
    readonly settings: Settings,
    private readonly queryTimeoutMs?: number,
  ) {
    this.#pool = new ConnectionPool(settings);
    this.seeds = settings.seeds.map(({ endpoint }) => this.#pool.get(endpoint));
  }

  channel(name: string): ChannelState {
    let channel = this.channels.get(name);
    if (!channel) {
      channel = new ChannelState(name, {
        settings: this.settings,
        pool: this.#pool,
        trusted: () => this.gateways(name),
        onPeersChanged: () => this.#closeUnusedConnections(),
        queryTimeoutMs: this.queryTimeoutMs,
      });
      this.channels.set(name, channel);
    }
    return channel;
  }

  /** The channel, once its peers are known. Fails with an `Impasse`. */
  async use(
    name: string,
    { refusalCode = status.FAILED_PRECONDITION, chaincode, canHandOver }: Purpose = {},
  ): Promise<ChannelState> {
    const failed = this.#failures.get(name);
    const now = this.settings.clock.now();
    if (failed && canHandOver?.()) {
      if (now - failed.at >= this.settings.discoveryIntervalMs) {
        failed.at = now;
        void this.use(name).catch(() => undefined);
      }
      throw impasseOf(failed.error, name, refusalCode);
    }
    const channel = this.channel(name);
    try {
      await channel.use(chaincode);
      this.#failures.delete(name);
      return channel;
    } catch (error) {
      // Mistyped names must not pile up.
      if (!channel.known && channel.heights.reported === 0 && this.channels.get(name) === channel) {
        channel.close();
        this.channels.delete(name);
      }
      this.#failures.set(name, { error, at: this.settings.clock.now() });
      throw impasseOf(error, name, refusalCode);
    }
  }

  /**
   * The peers whose Gateway may serve a call: those of the caller's home that know all that the seed would. The first
   * seed, which the stock client would use, serves too unless it would be standing in for a home that is down.
   */
  handoverGateways(call: Pick<Proposal, 'channel' | 'mspId' | 'hasTransientData'>): PeerConnection[] {
    const { mayHandOver, seeds, clock, home: rule } = this.settings;
    const channel = this.channels.get(call.channel);
    const known = channel?.known ? channel : undefined;
    const home = known?.membership.homeOf(call.mspId) ?? seeds[0]?.mspId ?? call.mspId;
    const atHome = known?.peers.filter(({ mspId }) => mspId === home) ?? [];
    const isHomeDown =
      !atHome.some(({ reachable }) => reachable) &&
      (atHome.length === 0 || atHome.some(({ connection }) => connection.hasAnswered));

    /** Lower is better, and `undefined` is unfit. */
    const rankOf = (connection: PeerConnection): number | undefined => {
      const peer = known?.peers.find((each) => each.connection === connection);
      const seed = seeds[this.seeds.indexOf(connection)];
      const mspId = peer?.mspId ?? known?.membership.organizationOf(seed) ?? seed?.mspId;
      const isFirst = seed === seeds[0];
      const mayLackChannel = known !== undefined && !peer && known.membership.unlistedSeed?.connection !== connection;
      if (mspId === undefined) {
        return isFirst || (!call.hasTransientData && rule !== 'required') ? Number(mayLackChannel) : undefined;
      }
      if (mspId !== home) {
        return isFirst && rule !== 'required' && !isHomeDown ? 2 : undefined;
      }
      const knowsLess =
        peer &&
        known &&
        (known.heights.poller.hasLessHistory(peer) || peer.lagging || peer.height < known.heights.reported);
      return knowsLess && !isFirst ? undefined : Number(mayLackChannel);
    };
    const candidates = mayHandOver
      ? new Set([...this.gateways(call.channel), ...atHome.map(({ connection }) => connection)])
      : [];
    return [...candidates]
      .filter((each) => each.state !== 'unreachable' && clock.now() - each.lackedGatewayAt >= GATEWAY_RETRY_MS)
      .flatMap((connection) => ({ connection, rank: rankOf(connection) ?? Infinity }))
      .filter(({ rank }) => rank < Infinity)
      .sort((a, b) => a.rank - b.rank)
      .map(({ connection }) => connection);
  }

  /**
   * The peers whose word we take on discovery, definitions and commits: the seeds, then our own organisation's. Those
   * that are up and level come first, and another organisation's seed only after every live peer of ours.
   */
  gateways(channel?: string, { fromBlock = Infinity, current }: StreamNeeds = {}): PeerConnection[] {
    const peers = channel === undefined ? this.#peers() : (this.channels.get(channel)?.peers ?? []);
    const own = peers.filter(({ mspId }) => mspId === this.settings.mspId).map(({ connection }) => connection);
    const penalty = (connection: PeerConnection): number => {
      const peer = peers.find((each) => each.connection === connection);
      const mspId = peer?.mspId ?? this.settings.seeds[this.seeds.indexOf(connection)]?.mspId ?? this.settings.mspId;
      const health = { ready: peer?.lagging ? 1 : 0, connecting: 2, unreachable: 12 }[connection.state];
      const lacksBlocks = (peer?.firstBlock ?? 0) > fromBlock;
      return health + (mspId === this.settings.mspId ? 0 : 3) + (lacksBlocks ? 6 : 0);
    };
    return [...new Set([...this.seeds, ...own])].sort(
      (a, b) => penalty(a) - penalty(b) || Number(b === current) - Number(a === current),
    );
  }

  close(): void {
    this.channels.forEach((channel) => channel.close());
    this.#pool.close();
  }

  #peers(): ChannelPeer[] {
    return [...this.channels.values()].flatMap((channel) => channel.peers);
  }

  #closeUnusedConnections(): void {
    this.#pool.keepOnly(new Set([...this.seeds, ...this.#peers().map(({ connection }) => connection)]));
  }
}

function impasseOf(error: unknown, channel: string, refusalCode: status): Impasse {
  if (error instanceof DiscoveryRefusal) {
    return new Impasse({ reason: 'discovery', message: error.describe(channel) }, refusalCode);
  }
  const failure = toServiceError(error);
  return new Impasse(
    { reason: 'discovery', message: failure.details },
    failure.code,
    failure.details,
    detailsIn(failure),
  );
}
