import { createHook } from 'node:async_hooks';

/** Not `TickObject`, which writing to the console makes too. */
const REAL_TIME = new Set(['Timeout', 'Immediate', 'PROMISE', 'Microtask']);

/** Notices real timers and promises, which a run in virtual time never waits for. */
export class RealTimers {
  seen = false;
  readonly #hook = createHook({ init: (_id, type) => (this.seen ||= REAL_TIME.has(type)) });

  during(work: () => void): void {
    this.#hook.enable();
    try {
      work();
    } finally {
      this.#hook.disable();
    }
  }

  /** For work inside {@link during} that is not the strategy's. */
  overlooking(work: () => void): void {
    const { seen } = this;
    work();
    this.seen = seen;
  }
}
