import { status } from '@grpc/grpc-js';
import { ChannelState } from './channelState';
import type { ChannelPeer } from '../channel/channelPeer';
import type { PeerConnection } from '../connection/peerConnection';
import { ConnectionPool } from '../connection/connectionPool';
import type { Settings } from '../settings';
import { DiscoveryRefusal } from '../wire/discovery';
import { StatusError } from '../wire/statusError';

interface Purpose {
  /** The status to fail with if discovery refuses to tell of the channel. */
  readonly refusalCode?: status;
  /** A chaincode whose policy will be needed. */
  readonly chaincode?: string | undefined;
}

/** The connections and channels of one client. */
export class ClientState {
  readonly seeds: readonly PeerConnection[];
  readonly channels = new Map<string, ChannelState>();
  readonly #pool: ConnectionPool;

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

  /** The channel, once its peers are known. */
  async use(
    name: string,
    { refusalCode = status.FAILED_PRECONDITION, chaincode }: Purpose = {},
  ): Promise<ChannelState> {
    const channel = this.channel(name);
    try {
      await channel.use(chaincode);
      return channel;
    } catch (error) {
      // Mistyped names must not pile up.
      if (!channel.known && channel.heights.reported === 0 && this.channels.get(name) === channel) {
        channel.close();
        this.channels.delete(name);
      }
      throw error instanceof DiscoveryRefusal ? new StatusError(refusalCode, error.describe(name)) : error;
    }
  }

  /**
   * The peers whose word we take on discovery, definitions and commits: the seeds, then our own organisation's. Those
   * that are up and level come first, and another organisation's seed only after every live peer of ours.
   */
  gateways(channel?: string): PeerConnection[] {
    const peers = channel === undefined ? this.#peers() : (this.channels.get(channel)?.peers ?? []);
    const own = peers.filter(({ mspId }) => mspId === this.settings.mspId).map(({ connection }) => connection);
    const penalty = (connection: PeerConnection): number => {
      const peer = peers.find((each) => each.connection === connection);
      const mspId = peer?.mspId ?? this.settings.seeds[this.seeds.indexOf(connection)]?.mspId ?? this.settings.mspId;
      const health = { ready: peer?.lagging ? 1 : 0, connecting: 2, unreachable: 6 }[connection.state];
      return health + (mspId === this.settings.mspId ? 0 : 3);
    };
    return [...new Set([...this.seeds, ...own])].sort((a, b) => penalty(a) - penalty(b));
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
