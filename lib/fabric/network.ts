import { status } from '@grpc/grpc-js';
import { Channel } from './channel/channel';
import type { Member } from './channel/member';
import type { Link } from './connection/link';
import { LinkPool } from './connection/linkPool';
import type { Settings } from './settings';
import { DiscoveryRefusal } from './wire/discovery';
import { StatusError } from './wire/statusError';

interface Purpose {
  /** The status to fail with if discovery refuses to tell of the channel. */
  readonly refusalCode?: status;
  /** A chaincode whose policy will be needed. */
  readonly toEndorse?: string | undefined;
}

/** The connections and channels of one client. */
export class Network {
  readonly seeds: readonly Link[];
  readonly channels = new Map<string, Channel>();
  readonly #pool: LinkPool;

  constructor(
    readonly settings: Settings,
    private readonly queryTimeoutMs?: number,
  ) {
    this.#pool = new LinkPool(settings);
    this.seeds = settings.seeds.map(({ endpoint }) => this.#pool.get(endpoint));
  }

  channel(name: string): Channel {
    let channel = this.channels.get(name);
    if (!channel) {
      channel = new Channel(name, {
        settings: this.settings,
        pool: this.#pool,
        trusted: () => this.gateways(name),
        onPeersChanged: () => this.#closeUnusedLinks(),
        queryTimeoutMs: this.queryTimeoutMs,
      });
      this.channels.set(name, channel);
    }
    return channel;
  }

  /** The channel, once its peers are known. */
  async use(name: string, { refusalCode = status.FAILED_PRECONDITION, toEndorse }: Purpose = {}): Promise<Channel> {
    const channel = this.channel(name);
    try {
      await channel.use(toEndorse);
      return channel;
    } catch (error) {
      // Mistyped names must not pile up.
      if (!channel.known && channel.heights.floor === 0 && this.channels.get(name) === channel) {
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
  gateways(channel?: string): Link[] {
    const members = channel === undefined ? this.#members() : (this.channels.get(channel)?.members ?? []);
    const own = members.filter(({ mspId }) => mspId === this.settings.mspId).map(({ link }) => link);
    const penalty = (link: Link): number => {
      const member = members.find((each) => each.link === link);
      const mspId = member?.mspId ?? this.settings.seeds[this.seeds.indexOf(link)]?.mspId ?? this.settings.mspId;
      const health = { ready: member?.lagging ? 1 : 0, connecting: 2, unreachable: 6 }[link.state];
      return health + (mspId === this.settings.mspId ? 0 : 3);
    };
    return [...new Set([...this.seeds, ...own])].sort((a, b) => penalty(a) - penalty(b));
  }

  close(): void {
    this.channels.forEach((channel) => channel.close());
    this.#pool.close();
  }

  #members(): Member[] {
    return [...this.channels.values()].flatMap((channel) => channel.members);
  }

  #closeUnusedLinks(): void {
    this.#pool.keepOnly(new Set([...this.seeds, ...this.#members().map(({ link }) => link)]));
  }
}
