import type { TimestampProvider } from 'rxjs';
import { ChannelRate, RATE_WINDOW_MS } from '../estimates/channelRate';
import type { NetworkSetup } from './setup';

/** The orderer's settings in Fabric's sample configuration. */
const BATCH_SIZE = 500;
const BATCH_TIMEOUT_MS = 2000;
/** As often as the Fabric client asks for the ledger's height. */
const POLL_EVERY_MS = 1000;
/** A client that has been idle replays only the polls of this long, since older ones no longer affect its rate. */
const REPLAY_MS = 2 * RATE_WINDOW_MS;

interface Block {
  readonly cutAt: number;
  readonly transactions: number;
}

/**
 * A channel's ledger, from which simulated clients read the load. Only its blocks' times and sizes matter.
 *
 * @example
 * const ledger = new SimulatedLedger(scheduler);
 * requests$.pipe(endorse({ ...options, channelRate: ledger.watch() })).subscribe(({ ok }) => ok && ledger.commit());
 */
export class SimulatedLedger {
  readonly #clock: TimestampProvider;
  readonly #kind: NetworkSetup['ledger'];
  /** The latest blocks, oldest first. */
  readonly #blocks: Block[] = [];
  #height = 1;
  #batch = 0;
  #batchDueAt = Infinity;

  /** @param kind - As a scenario's `ledger`. */
  constructor(clock: TimestampProvider, kind: NetworkSetup['ledger'] = 'committed') {
    this.#clock = clock;
    this.#kind = kind;
  }

  /** Puts one transaction in the next block. */
  commit(): void {
    if (this.#kind !== 'committed') {
      return;
    }
    const now = this.#clock.now();
    this.#cutIfDue(now);
    if (this.#batch++ === 0) {
      this.#batchDueAt = now + BATCH_TIMEOUT_MS;
    }
    if (this.#batch === BATCH_SIZE) {
      this.#cut(now);
    }
  }

  /**
   * One client's `channelRate`. Like the Fabric client, it starts to poll at its first request, which is when it is
   * first asked. The polls that have fallen due are made up for whenever it is asked again.
   */
  watch(): () => number | undefined {
    let rate: ChannelRate | undefined;
    let dueAt = 0;
    return () => {
      if (this.#kind === 'unreadable') {
        return undefined;
      }
      const now = this.#clock.now();
      if (!rate) {
        rate = new ChannelRate();
        rate.batchSize = BATCH_SIZE;
        dueAt = now;
      }
      this.#cutIfDue(now);
      dueAt += POLL_EVERY_MS * Math.max(0, Math.ceil((now - REPLAY_MS - dueAt) / POLL_EVERY_MS));
      for (; dueAt <= now; dueAt += POLL_EVERY_MS) {
        this.#poll(rate, dueAt);
      }
      return rate.perSecond;
    };
  }

  #poll(rate: ChannelRate, at: number): void {
    const newest = this.#blocks.findLastIndex(({ cutAt }) => cutAt <= at);
    rate.noteHeight(this.#height - (this.#blocks.length - 1 - newest), at);
    const block = this.#blocks[newest];
    if (block && rate.blockToCount(at) !== undefined) {
      rate.noteBlock(block.transactions);
    }
  }

  #cutIfDue(now: number): void {
    if (this.#batchDueAt <= now) {
      this.#cut(this.#batchDueAt);
    }
  }

  #cut(cutAt: number): void {
    this.#blocks.push({ cutAt, transactions: this.#batch });
    this.#height++;
    this.#batch = 0;
    this.#batchDueAt = Infinity;
    while ((this.#blocks[1]?.cutAt ?? cutAt) < cutAt - REPLAY_MS) {
      this.#blocks.shift();
    }
  }
}
