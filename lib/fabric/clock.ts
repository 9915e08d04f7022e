import { performance } from 'node:perf_hooks';
import { type SchedulerLike, Subscription } from 'rxjs';
import { monotonicScheduler } from '../core/monotonicScheduler';

const LOAD_WINDOW_MS = 100;
/** An event loop this busy has replies waiting for it, and a spare would only lengthen their wait. */
const SATURATED = 0.85;

/** The client's time: real, unless it is given a scheduler. This file is the one place where real time enters. */
export class Clock {
  #load = { at: -Infinity, since: performance.eventLoopUtilization(), isSaturated: false };

  constructor(readonly scheduler: SchedulerLike = monotonicScheduler) {}

  get isReal(): boolean {
    return this.scheduler === monotonicScheduler;
  }

  now(): number {
    return this.scheduler.now();
  }

  /** Whether the event loop has lately had almost no idle time. In virtual time it never runs out. */
  readonly isSaturated = (): boolean => {
    if (this.isReal && this.now() - this.#load.at >= LOAD_WINDOW_MS) {
      const since = performance.eventLoopUtilization();
      const isSaturated = performance.eventLoopUtilization(since, this.#load.since).utilization > SATURATED;
      this.#load = { at: this.now(), since, isSaturated };
    }
    return this.#load.isSaturated;
  };

  /** Unlike the scheduler's own, this timer does not keep the process alive. */
  after(ms: number, task: () => void): Subscription {
    if (!this.isReal) {
      return this.scheduler.schedule(task, ms);
    }
    const timer = setTimeout(task, ms).unref();
    return new Subscription(() => clearTimeout(timer));
  }

  pause(ms: number): Promise<void> {
    return new Promise((resolve) => this.after(ms, resolve));
  }
}

/** The calendar's time, which callers' deadlines and proposals' timestamps are given in. */
export function calendarTime(): Date {
  return new Date();
}
