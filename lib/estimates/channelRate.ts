/** The rate is a mean over this long: a few blocks of a quiet channel, and little enough to forget a burst soon. */
export const RATE_WINDOW_MS = 6000;
/** An orderer usually cuts a block within two seconds, so a ledger that stands still for longer is idle. */
const IDLE_AFTER_MS = 2500;
/** Each count costs a peer a Deliver call and a line in its log. */
const COUNT_EVERY_MS = 10_000;

/**
 * How many transactions a second a channel commits: the growth of its ledger, times the transactions in a block. Those
 * are counted now and then. Without a count every block is taken to be full, which gives an upper bound.
 */
export class ChannelRate {
  /** The most transactions in a block, by the channel's configuration. */
  batchSize: number | undefined;
  #polls: { readonly height: number; readonly at: number }[] = [];
  #blocksPerSecond: number | undefined;
  #counted: number | undefined;
  #asked = { height: 0, at: -Infinity, isAnswered: true };

  get perSecond(): number | undefined {
    const size = this.#counted ?? this.batchSize;
    return this.#blocksPerSecond && (size === undefined ? undefined : size * this.#blocksPerSecond);
  }

  noteHeight(height: number, now: number): void {
    if (height < (this.#polls.at(-1)?.height ?? 0)) {
      this.#polls = [];
    }
    const polls = this.#polls;
    const ageOf = (index: number): number => now - (polls[index]?.at ?? now);
    polls.push({ height, at: now });
    // The poll before a long gap serves until the newer ones can tell a rate.
    while (ageOf(0) > RATE_WINDOW_MS && ageOf(1) >= IDLE_AFTER_MS) {
      polls.shift();
    }
    const blocks = height - (polls[0]?.height ?? height);
    const isKnown = blocks > 0 || ageOf(0) >= IDLE_AFTER_MS;
    this.#blocksPerSecond = isKnown ? blocks / Math.max(1, ageOf(0) / 1000) : undefined;
  }

  /** The number of a block to count and give to `noteBlock`, if one is due. It is offered only once. */
  blockToCount(now: number): number | undefined {
    const height = this.#polls.at(-1)?.height ?? 0;
    if (!this.#blocksPerSecond || height === this.#asked.height || now - this.#asked.at < COUNT_EVERY_MS) {
      return undefined;
    }
    // Once peers refuse, an old count must not stand for ever.
    this.#counted = this.#asked.isAnswered ? this.#counted : undefined;
    this.#asked = { height, at: now, isAnswered: false };
    return height - 1;
  }

  noteBlock(transactions: number): void {
    this.#counted = transactions;
    this.#asked.isAnswered = true;
  }
}
