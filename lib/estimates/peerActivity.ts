import { DelayStatistics } from './delayStatistics';

/** The share reflects about the last hundred requests. */
const USE_DECAY = 0.99;
/** How long a peer that has turned a call away is taken to be full. */
const OVERLOAD_MS = 1000;

/** All that a process has asked of one peer, through however many strategies, and how that went. */
export class PeerActivity {
  readonly delays = new DelayStatistics();
  asked = 0;
  failed = 0;
  /** A fading count of its replies that were used. */
  used = 0;
  overloadedAt = -Infinity;

  get pending(): number {
    return this.asked - this.failed - this.delays.count;
  }

  isOverloadedAt(now: number): boolean {
    return now - this.overloadedAt < OVERLOAD_MS;
  }

  requestEnded(wasUsed: boolean): void {
    this.used = this.used * USE_DECAY + Number(wasUsed);
  }
}
