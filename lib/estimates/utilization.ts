import { LONG_MEMORY } from './runningMean';

/** Clients steer round the longest queues, so that none lasts longer than it would at a peer this busy. */
const LASTING_UTILIZATION = 0.8;
/** Measured in simulation. It would be 1 if clients did not steer round the queues that they have seen. */
const CORRELATION_PER_UTILIZATION = 0.38;

/** What two successive calls to one peer say of its queue. */
export interface CallPair {
  /** Their part in the correlation of delays: 0 on average for unrelated ones, and 1 for equal ones. */
  readonly likeness: number;
  /** How much of the first call's queue the second can have met, from 0 to 1. */
  readonly closeness: number;
}

/**
 * How much of a queue is left `gapMs` after a call has left it. By queueing theory it is forgotten in three tails at a
 * peer that is half busy, and far later at a busier one. So even calls well apart refute a guess that peers are crowded.
 */
export function closenessAfter(gapMs: number, tailMs: number, utilization = 0): number {
  const busy = Math.max(1 / 2, Math.min(utilization, LASTING_UTILIZATION));
  return gapMs > 0 ? Math.exp((-gapMs * (1 - busy)) / (tailMs * (1 + busy))) : 1;
}

/**
 * Estimates the share of the time that peers are busy, from how alike the delays of close calls are. That tells a
 * crowded peer from one that is merely slow, with no quiet time to compare with: a queue that held up one call is still
 * there for the next, while computation times have no memory.
 */
export class Utilization {
  #sum = 0;
  #pairs = 0;

  /** A least-squares fit, so distant pairs count for little. Returns the share of the earlier evidence that it keeps. */
  add({ likeness, closeness }: CallPair): number {
    const kept = this.age(closeness ** 2);
    this.#sum += (closeness * likeness) / CORRELATION_PER_UTILIZATION;
    this.#pairs += closeness ** 2;
    return kept;
  }

  /** Forgets as much as this many close pairs would replace, and returns the share that it keeps. */
  age(pairs: number): number {
    const kept = Math.exp(-pairs / LONG_MEMORY);
    this.#sum *= kept;
    this.#pairs *= kept;
    return kept;
  }

  /** The estimate, given a guess that counts for so many close pairs at first, and for none once the memory is full. */
  given(guess: number, pairs: number): number {
    const weight = pairs * Math.max(0, 1 - this.#pairs / LONG_MEMORY);
    return Math.max(0, (this.#sum + weight * guess) / (this.#pairs + weight));
  }
}
