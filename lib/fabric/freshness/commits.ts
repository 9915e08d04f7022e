import { peer } from '@hyperledger/fabric-protos';
import { LRUCache } from '../../bundled/lru';
import type { Clock } from '../clock';
import type { PeerConnection } from '../connection/peerConnection';
import type { ReadWriteSet } from '../wire/readWriteSet';
import type { ChannelPeer } from '../channel/channelPeer';
import type { Heights } from './heights';
import type { RecentWrites } from './recentWrites';

const MAX_AWAITED = 10_000;
/** A transaction with more keys than this is treated as one that may have written anything. */
const MAX_KEYS = 200;

/** A peer's answer to a `CommitStatus` request. */
export interface Commit {
  readonly transactionId: string;
  /** `undefined` if it is another application's, and so may not be sent again. */
  readonly request: Buffer | undefined;
  readonly connection: PeerConnection;
  readonly block: number;
  readonly code: number;
}

interface CommitListener {
  readonly clock: Clock;
  readonly peers: readonly ChannelPeer[];
  readonly heights: Heights;
  readonly recentWrites: RecentWrites;
  readonly planner: { clear(): void };
}

/** Follows transactions from endorsement to commit, and tells the rest of the channel what each commit shows. */
export class Commits {
  readonly #endorsed = new LRUCache<string, { set: ReadWriteSet | undefined; isPlanned: boolean }>({
    maxSize: MAX_AWAITED,
    sizeCalculation: () => 1,
  });

  constructor(private readonly channel: CommitListener) {}

  /** @param isPlanned - Whether the client chose the endorsing organisations, and not the caller. */
  endorsed(transactionId: string, set: ReadWriteSet | undefined, isPlanned: boolean): void {
    const isSmall = set && set.reads.size + set.writes.length <= MAX_KEYS;
    this.#endorsed.set(transactionId, { set: isSmall ? set : undefined, isPlanned });
  }

  /**
   * An event stream has reached this block. An application that has seen a write in an event expects its next query
   * to read it.
   */
  delivered(connection: PeerConnection, block: number): void {
    this.#noteBlock(connection, block);
    this.channel.heights.delivered(block + 1);
  }

  reported({ transactionId, request, connection, block, code }: Commit): void {
    const { heights, recentWrites, planner } = this.channel;
    this.#noteBlock(connection, block);
    if (request) {
      heights.committed({ request, height: block + 1 });
    } else {
      heights.delivered(block + 1);
    }

    const { set, isPlanned } = this.#endorsed.get(transactionId) ?? {};
    this.#endorsed.delete(transactionId);
    if (!set) {
      recentWrites.unknown(block);
    } else if (code === peer.TxValidationCode.VALID) {
      recentWrites.committed(block, set);
    } else {
      recentWrites.refused(block, set);
    }
    // Other applications' mistakes say nothing of our plans, which all of them share.
    if (code === peer.TxValidationCode.ENDORSEMENT_POLICY_FAILURE && (request ?? isPlanned)) {
      planner.clear();
    }
  }

  #noteBlock(connection: PeerConnection, block: number): void {
    const host = this.channel.peers.find((each) => each.connection === connection);
    if (host && block + 1 > host.height) {
      host.reached(block + 1);
      host.toldHeightAt = this.channel.clock.now();
    }
  }
}
