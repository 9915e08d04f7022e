import type { HeightPoller, Milestone } from './heightPoller';
import type { ChannelPeer } from '../channel/channelPeer';
import type { Clock } from '../clock';

/** Healthy peers commit a block within this long of one another. */
export const GRACE_MS = 200;
const POLL_MS = 15;
/** How long a call waits for a peer that it could do without. */
const COURTESY_MS = 40;
/** How long a call waits for a peer that it cannot do without. */
export const CATCH_UP_MS = 3000;
/** How far discovery's heights can trail the truth. */
const DISCOVERY_TRAIL_MS = 4000;

/**
 * Each question is a line in the peer's log, so peers whose results a home peer confirms are asked only every so
 * often.
 */
const ROUNDS_PER_FULL_CHECK = 15;

/** Knows how far a channel's ledger has got, and marks the peers that have not kept up. */
export class Heights {
  #checking = false;
  #checkedAt = 0;
  #round = 0;
  #fullChecksUntil = 0;
  #delivered = 0;
  #earlier = { height: 0, at: -Infinity };

  constructor(
    readonly poller: HeightPoller,
    private readonly peers: () => readonly ChannelPeer[],
    private readonly isHome: (peer: ChannelPeer) => boolean,
    private readonly clock: Clock,
    private readonly onReset: () => void,
  ) {}

  /** The height that holds every commit and every event that this client has reported. */
  get reported(): number {
    return Math.max(this.poller.milestone?.height ?? 0, this.#delivered);
  }

  /**
   * A height that the ledger has surely reached: one that a home peer or two other peers report. Otherwise a single
   * peer that reported too high a height would make all the others seem to lag.
   */
  get confirmed(): number {
    const heights = this.peers().map(({ height }) => height);
    const atHome = this.peers()
      .filter(this.isHome)
      .map(({ height }) => height);
    return Math.max(this.reported, ...atHome, heights.sort((a, b) => b - a)[1] ?? 0);
  }

  /** For a call that no home peer takes part in, so that only the peers' heights can show a stale result. */
  watchAll(): void {
    this.#fullChecksUntil = this.#round + ROUNDS_PER_FULL_CHECK;
  }

  committed(milestone: Milestone): void {
    if (milestone.height > (this.poller.milestone?.height ?? 0)) {
      this.poller.milestone = milestone;
    }
  }

  delivered(height: number): void {
    this.#delivered = Math.max(this.#delivered, height);
  }

  /**
   * For a channel that was not being watched. Calls wait for this, so it waits for little more than a majority. Those
   * behind may have been so for long, and get no grace.
   */
  async survey(): Promise<void> {
    const polls = this.peers().map((peer) => this.poller.poll(peer));
    await Promise.race([
      Promise.all(polls),
      majorityOf(polls).then(() => this.clock.pause(COURTESY_MS)),
      this.clock.pause(GRACE_MS),
    ]);
    this.#behind().forEach(({ peer, due }) => peer.requireHeight(due));
    if (this.peers().some(({ lagging }) => lagging)) {
      void this.check();
    }
  }

  /** Measures, gives those behind a moment to commit, and marks those that are still behind. */
  async check(onMeasured?: () => void): Promise<void> {
    if (this.#checking) {
      return;
    }
    this.#checking = true;
    const all = this.peers();
    const isFull =
      ++this.#round % ROUNDS_PER_FULL_CHECK === 0 ||
      this.#round <= this.#fullChecksUntil ||
      all.some(({ heightBeforeReset }) => heightBeforeReset > 0);
    const watched = all.filter(
      (peer) => isFull || peer.lagging || !peer.reachable || peer.seedRank === 1 || this.isHome(peer),
    );
    const since = this.#checkedAt;
    this.#checkedAt = this.clock.now();
    await this.#pollBriefly(
      watched.filter(({ toldHeightAt, firstBlock }) => toldHeightAt <= since || firstBlock === undefined),
    );
    this.#noticeReset();
    onMeasured?.();
    const behind = this.#behind().filter(({ peer }) => watched.includes(peer));
    if (behind.length > 0) {
      await this.clock.pause(GRACE_MS);
      await this.#pollBriefly(behind.map(({ peer }) => peer));
      behind.forEach(({ peer, due }) => peer.requireHeightByNow(due));
    }
    this.#checking = false;
  }

  /** Where peers refuse to tell their heights, discovery's are all there is. They are judged against old ones. */
  discovered(): void {
    if (this.clock.now() - this.#earlier.at >= DISCOVERY_TRAIL_MS) {
      this.peers().forEach((peer) => peer.requireHeight(this.#earlier.height));
      this.#earlier = { height: this.confirmed, at: this.clock.now() };
    }
  }

  /** Whether the peer is at `height`, or gets there before `giveUp` says so. If not, it is marked as lagging. */
  async reach(peer: ChannelPeer, height: number, giveUp: () => boolean): Promise<boolean> {
    const startedAt = this.clock.now();
    const { polls } = peer;
    while (peer.height < height) {
      await this.#pollBriefly([peer]);
      const waitedMs = this.clock.now() - startedAt;
      if (peer.height >= height) {
        break;
      }
      // A peer that has not answered may be frozen rather than behind, which the watchdog will tell.
      const isKnown = peer.polls > polls || !peer.reachable;
      if (waitedMs > CATCH_UP_MS || (waitedMs > COURTESY_MS && isKnown && giveUp())) {
        peer.requireHeight(Math.min(height, this.confirmed));
        void this.check();
        return false;
      }
      await this.clock.pause(POLL_MS);
    }
    return true;
  }

  /** A development network that is set up afresh starts again from block 0, and would never reach the old heights. */
  #noticeReset(): void {
    const live = this.peers().filter(({ reachable }) => reachable);
    const highest = Math.max(...live.map(({ height }) => height));
    if (live.length > 0 && live.every(({ heightBeforeReset }) => heightBeforeReset > highest)) {
      this.poller.milestone = undefined;
      this.#earlier.height = this.#delivered = 0;
      this.peers().forEach((peer) => peer.startAfresh(highest));
      this.onReset();
    }
  }

  #behind(): { peer: ChannelPeer; due: number }[] {
    const { confirmed } = this;
    return this.peers()
      .map((peer) => ({ peer, due: Math.min(confirmed, this.poller.reachOf(peer)) }))
      .filter(({ peer, due }) => peer.height < due);
  }

  #pollBriefly(peers: readonly ChannelPeer[]): Promise<unknown> {
    return Promise.race([Promise.all(peers.map((peer) => this.poller.poll(peer))), this.clock.pause(GRACE_MS)]);
  }
}

function majorityOf(tasks: readonly Promise<void>[]): Promise<void> {
  let left = Math.floor(tasks.length / 2) + 1;
  return new Promise((resolve) => tasks.forEach((task) => void task.then(() => --left === 0 && resolve())));
}
