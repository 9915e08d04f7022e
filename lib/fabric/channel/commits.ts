import { peer } from '@hyperledger/fabric-protos';
import type { Link } from '../connection/link';
import type { ReadWriteSet } from '../wire/readWriteSet';
import { BoundedMap } from './boundedMap';
import type { Channel } from './channel';

const MAX_AWAITED = 10_000;
/** A transaction with more keys than this is treated as one that may have written anything. */
const MAX_KEYS = 200;

/** A peer's answer to a `CommitStatus` request. */
export interface Commit {
  readonly transactionId: string;
  readonly request: Buffer;
  readonly link: Link;
  readonly block: number;
  readonly code: number;
}

/** Follows transactions from endorsement to commit, and tells the rest of the channel what each commit shows. */
export class Commits {
  readonly #endorsed = new BoundedMap<string, ReadWriteSet>(MAX_AWAITED);

  constructor(private readonly channel: Pick<Channel, 'members' | 'heights' | 'recentWrites' | 'planner'>) {}

  endorsed(transactionId: string, set: ReadWriteSet | undefined): void {
    if (set && set.reads.size + set.writes.length <= MAX_KEYS) {
      this.#endorsed.set(transactionId, set);
    }
  }

  /** An event stream has reached this block. Whoever hears of a write expects to read it. */
  delivered(link: Link, block: number): void {
    this.#hasBlock(link, block);
    this.channel.heights.delivered(block + 1);
  }

  reported({ transactionId, request, link, block, code }: Commit): void {
    const { heights, recentWrites, planner } = this.channel;
    this.#hasBlock(link, block);
    heights.committed({ request, height: block + 1 });

    const set = this.#endorsed.get(transactionId);
    this.#endorsed.delete(transactionId);
    if (!set) {
      recentWrites.unknown(block);
    } else if (code === peer.TxValidationCode.VALID) {
      recentWrites.committed(block, set);
    } else {
      recentWrites.refused(block, set);
    }
    if (code === peer.TxValidationCode.ENDORSEMENT_POLICY_FAILURE) {
      planner.clear();
    }
  }

  #hasBlock(link: Link, block: number): void {
    this.channel.members.find((member) => member.link === link)?.reached(block + 1);
  }
}
