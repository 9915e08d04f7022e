import type { Setup } from './setup';
import type { SimulatedPeer } from './simulatedPeer';

/** A peer this busy has a queue that no run of practical length sees settle. */
export const SATURATED = 0.98;
/** The mean wait at such a peer, in units of the work left in the call that it is serving (Pollaczek-Khinchine). */
const SATURATED_WAIT = SATURATED / (1 - SATURATED);

/**
 * Tells whether transactions stood in queues longer than those of a saturated peer. That also catches load which swings
 * between peers, and so leaves each idle at times and the latency without a trend. What a burst of a square wave or a
 * passing fault leaves behind does not count, as long as it drains.
 */
export class QueueWatch {
  /** For each peer, the shortest backlog since the last passing fault. */
  readonly #leftOverMs = new Map<SimulatedPeer, number>();
  readonly #burstMs: number;
  #passingFaults: readonly { readonly fromMs: number; readonly toMs: number }[];
  #wasDisturbed = false;
  #waits = 0;
  #count = 0;

  constructor({ faults, arrivals }: Setup) {
    this.#passingFaults = faults.flatMap(({ fromMs, toMs }) => (toMs === undefined ? [] : { fromMs, toMs }));
    this.#burstMs = arrivals.squareWave?.periodMs ?? 0;
  }

  get isStanding(): boolean {
    return this.#waits > SATURATED_WAIT * this.#count;
  }

  /** Only the endorsers count, since nobody waited for a peer that is flooded with spares alone. */
  endorsed(endorsers: readonly SimulatedPeer[], latencyMs: number, now: number): void {
    if (this.#passingFaults.some(({ fromMs }) => fromMs <= now)) {
      this.#passingFaults = this.#passingFaults.filter(({ toMs }) => toMs > now);
      this.#leftOverMs.clear();
      this.#wasDisturbed = true;
      return;
    }
    let longest = 0;
    for (const peer of endorsers) {
      const { backlogMs, residualMs } = peer;
      const leftOverMs = this.#wasDisturbed ? Math.min(this.#leftOverMs.get(peer) ?? Infinity, backlogMs) : 0;
      this.#leftOverMs.set(peer, leftOverMs);
      const waitMs = Math.min(latencyMs, backlogMs - leftOverMs) - this.#burstMs;
      longest = Math.max(longest, residualMs > 0 ? waitMs / residualMs : 0);
    }
    this.#waits += longest;
    this.#count++;
  }
}
