import type { Candidate } from '../core/selection';
import { DelayEstimate } from './delayEstimate';
import { FEWEST_DELAYS, RARE_TAILS } from './delayStatistics';
import { BACKLOG_SHARE } from './outlierRun';
import type { Variation } from './variation';

/** A peer's share of the requests is taken over about so many of them. */
const SHARE_MEMORY = 50;

/** What one peer's next call is expected to take, from its delays so far and the calls that it has not answered. */
export class PeerEstimate<C extends { readonly sentAt: number }> {
  readonly delays = new DelayEstimate();
  /** This client's unanswered calls to it, by request and oldest first. */
  readonly calls = new Map<number, C>();
  /** Holds from a failure until the next reply. */
  hasFailed = false;
  /** The share of this client's requests that go to it. Other clients are taken to choose alike. */
  #share = 0;
  /** How long the calls cancelled since its last reply had waited, beyond the part of a delay that is fixed. */
  #cancelledWaitMs = 0;

  noteCall(id: number, call: C): void {
    this.#share += 1 / SHARE_MEMORY;
    this.calls.set(id, call);
  }

  /** A cancelled call shows only that the reply would have taken longer. It counts as silence until the next reply. */
  noteCancelled(delayMs: number): void {
    this.#cancelledWaitMs += Math.max(0, delayMs - this.delays.usual.floorMs);
  }

  /**
   * The delay to learn from a reply. Replies alone would make the peer seem fast, since its slow calls are the ones that
   * get cancelled. So the waits of those are added: with an exponential tail, the sum is distributed as a whole delay is.
   */
  wholeDelayOf(replyMs: number): number {
    const waitedMs = this.delays.usual.count >= FEWEST_DELAYS ? this.#cancelledWaitMs : 0;
    this.#cancelledWaitMs = 0;
    return replyMs + waitedMs;
  }

  /** Is called once for each request. `requestsPerMs` are those of all clients. */
  predict({ peer, previous }: Candidate, now: number, requestsPerMs: number, variation: Variation): Candidate {
    const { usual } = this.delays;
    const pending = this.calls.size;
    this.#share *= 1 - 1 / SHARE_MEMORY;
    // A queue that holds this many calls on average is busy for this share of the time.
    const held = requestsPerMs * this.#share * usual.tailMs || 0;
    const congestion = 1 - 1 / (1 + held);
    const stallMs = variation.stallMsOf(usual);
    const usualMs = usual.count > 0 ? usual.meanMs + stallMs : undefined;
    if (this.hasFailed || usualMs === undefined) {
      // Of a peer that has lost every race so far, only the time that it was waited for is known.
      const delayMs = this.hasFailed || pending > 0 ? Infinity : this.#cancelledWaitMs || undefined;
      const spreadMs = Number.isFinite(delayMs) ? 0 : undefined;
      return { peer, pending, previous, delayMs, spreadMs, usualMs, congestion };
    }
    const current = this.delays.at(now);
    const { floorMs, tailMs } = current;
    const oldest = pending > 0 ? this.calls.values().next().value : undefined;
    // A healthy peer loses several races in a row, so only a wait that its tail seldom reaches is held against it.
    const overdueMs = Math.max(0, this.#cancelledWaitMs - RARE_TAILS * tailMs);
    const silenceMs = overdueMs + (oldest ? Math.max(0, now - oldest.sentAt - floorMs) : 0);
    const waitMs = (tailMs + stallMs) * current.crowdingBehind(pending) + BACKLOG_SHARE * silenceMs;
    const spreadMs = variation.isSteady(usual, tailMs) ? 0 : Math.min(waitMs, tailMs + stallMs);
    return { peer, pending, previous, delayMs: floorMs + waitMs, spreadMs, usualMs, congestion };
  }
}
