import type { PeerErrorKind } from '../../core/peerError';

const LATENCY_WEIGHT = 0.2;
/** The share reflects about the last hundred calls. */
const USE_DECAY = 0.99;
const OVERLOAD_MS = 1000;
const RECENT_MS = 10_000;

/** What this client has asked of one peer in one channel, and how that went. */
export class Usage {
  latencyMs: number | undefined;
  /** Proposals that the peer has yet to answer, also those that nobody waits for any more. */
  pending = 0;
  asked = 0;
  failed = 0;
  /** A fading count of its replies that were used. */
  used = 0;
  #triedAt = -Infinity;
  #lastFailed = false;
  #overloadedAt = -Infinity;

  /** Whether it has lately turned a call away at its concurrency limit. */
  get overloaded(): boolean {
    return performance.now() - this.#overloadedAt < OVERLOAD_MS;
  }

  /** The delay to expect. It is 0 for a peer not tried lately, so that it gets another turn. */
  get expectedMs(): number {
    if (performance.now() - this.#triedAt > RECENT_MS) {
      return 0;
    }
    return this.#lastFailed ? Number.MAX_VALUE : (this.latencyMs ?? 0);
  }

  replied(delayMs: number): void {
    this.latencyMs =
      this.latencyMs === undefined ? delayMs : this.latencyMs + LATENCY_WEIGHT * (delayMs - this.latencyMs);
    this.#triedAt = performance.now();
    this.#lastFailed = false;
  }

  ended(kind: PeerErrorKind): void {
    this.failed++;
    if (kind !== 'rejected') {
      this.#triedAt = performance.now();
      this.#lastFailed = true;
    }
    if (kind === 'overloaded') {
      this.#overloadedAt = performance.now();
    }
  }

  callCompleted(wasUsed: boolean): void {
    this.used = this.used * USE_DECAY + Number(wasUsed);
  }
}
