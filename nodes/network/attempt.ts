import type { Problem, Reason } from '../contract/messages';
import { toProblem } from '../runtime/nodeError';

/** A failure is given to all who ask for this long, so that a flood of messages is not a flood of attempts. */
const RETRY_AFTER_MS = 1000;

/** Work that is done once if it succeeds, and tried again when next needed if it fails. */
export class Attempt<V> {
  /** Why the last try failed, until one succeeds. */
  problem: Problem | undefined;
  value: V | undefined;
  #latest: Promise<V | Problem> | undefined;
  #retryAt = Infinity;

  /** @param report - Hears of each new cause of failure. */
  constructor(
    private readonly work: () => Promise<V>,
    private readonly reason: Reason,
    private readonly report: (message: string) => void,
  ) {}

  get(): Promise<V | Problem> {
    if (!this.#latest || (this.problem && performance.now() >= this.#retryAt)) {
      this.#retryAt = Infinity;
      this.#latest = this.#try();
    }
    return this.#latest;
  }

  async #try(): Promise<V | Problem> {
    try {
      this.value = await this.work();
      this.problem = undefined;
      return this.value;
    } catch (cause) {
      const problem = toProblem(cause, this.reason);
      if (problem.message !== this.problem?.message) {
        this.report(problem.message);
      }
      this.#retryAt = performance.now() + RETRY_AFTER_MS;
      return (this.problem = problem);
    }
  }
}
