import { lastValueFrom, NEVER, onErrorResumeNextWith, toArray } from 'rxjs';
import { ChannelRate } from '../../estimates/channelRate';
import type { ChannelPeer } from '../channel/channelPeer';
import { bySeedRank } from '../channel/condition';
import { calendarTime } from '../clock';
import type { Settings } from '../settings';
import { FILTERED_BLOCKS, signBlockRequest, transactionsIn } from '../wire/deliver';

const COUNT_TIMEOUT_MS = 5000;
/** Each refusal is a warning in the peer's log. */
const ASK_AGAIN_AFTER_MS = 600_000;

/** Learns a channel's transaction rate from the heights that are polled anyway, and from a filtered block now and then. */
export class LedgerRate {
  readonly #rate = new ChannelRate();
  #isWanted = false;
  #refusedAt = -Infinity;

  constructor(
    private readonly channel: string,
    private readonly settings: Settings,
  ) {}

  /** For a strategy. Blocks are counted only while one asks. */
  readonly perSecond = (): number | undefined => {
    this.#isWanted = true;
    return this.#rate.perSecond;
  };

  /** @param peers those whose heights are fresh. Where there are none, the ledger only seems to stand still. */
  update(height: number, batchSize: number | undefined, peers: readonly ChannelPeer[]): void {
    const now = this.settings.clock.now();
    if (peers.length === 0 || height === 0) {
      return;
    }
    this.#rate.batchSize = batchSize;
    this.#rate.noteHeight(height, now);
    const [source] = peers.filter((peer) => peer.height >= height && peer.seedRank < Infinity).sort(bySeedRank);
    const block = source && this.#isWanted ? this.#rate.blockToCount(now) : undefined;
    if (source && block !== undefined && now - this.#refusedAt >= ASK_AGAIN_AFTER_MS) {
      this.#isWanted = false;
      this.#count(source, block).catch(() => undefined);
    }
  }

  async #count({ connection }: ChannelPeer, block: number): Promise<void> {
    const { signing, clock } = this.settings;
    if (!signing) {
      return;
    }
    const request = await signBlockRequest(signing, { channel: this.channel, startBlock: block, isSingle: true });
    const deadline = calendarTime().getTime() + COUNT_TIMEOUT_MS;
    // The peer sends the block and a status, and ends the stream. Cancelling sooner would log an error there.
    const responses$ = connection.stream(FILTERED_BLOCKS, request, NEVER, { deadline });
    const [first] = await lastValueFrom(responses$.pipe(onErrorResumeNextWith(), toArray()));
    const transactions = first && transactionsIn(first);
    if (transactions !== undefined) {
      this.#rate.noteBlock(transactions);
    } else if (first) {
      this.#refusedAt = clock.now();
    }
  }
}
