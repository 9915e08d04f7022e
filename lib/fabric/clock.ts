/* eslint-disable no-restricted-globals -- the one place where real time enters lib/fabric */
import { type SchedulerLike, Subscription } from 'rxjs';
import { monotonicScheduler } from '../core/monotonicScheduler';

/** The client's time: real, unless it is given a scheduler. */
export class Clock {
  constructor(readonly scheduler: SchedulerLike = monotonicScheduler) {}

  now(): number {
    return this.scheduler.now();
  }

  /** Unlike the scheduler's own, this timer does not keep the process alive. */
  after(ms: number, task: () => void): Subscription {
    if (this.scheduler !== monotonicScheduler) {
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
