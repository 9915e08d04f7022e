import { type SchedulerAction, type SchedulerLike, Subscription } from 'rxjs';
import { type Timer, TimerHeap } from './timerHeap';

interface Runnable extends Timer {
  run(): void;
}

interface Timeline {
  readonly queue: TimerHeap<Runnable>;
  now: number;
  timersSet: number;
}

/**
 * An RxJS scheduler in virtual time, for long simulations: setting or cancelling a timer costs O(log n), where RxJS's
 * `VirtualTimeScheduler` sorts its whole queue. Time is in ms from 0, may be fractional, and passes only in `flush`.
 *
 * @example
 * const scheduler = new VirtualScheduler();
 * timer(60_000, scheduler).subscribe(() => console.log(scheduler.now()));
 * scheduler.flush(); // prints 60000, at once
 */
export class VirtualScheduler implements SchedulerLike {
  readonly #timeline: Timeline = { queue: new TimerHeap(), now: 0, timersSet: 0 };

  /** How many timers are waiting. */
  get size(): number {
    return this.#timeline.queue.size;
  }

  now(): number {
    return this.#timeline.now;
  }

  /** Sets a timer for `delay` ms of virtual time. It runs in `flush`. */
  schedule<S>(work: (this: SchedulerAction<S>, state: S) => void, delay = 0, state?: S): Subscription {
    return new VirtualAction(this.#timeline, work).schedule(state, delay);
  }

  /** Runs timers in order until none is left, or until the clock reads `untilMs`. */
  flush(untilMs = Infinity): void {
    const timeline = this.#timeline;
    const { queue } = timeline;
    for (let next = queue.peek(); next && next.dueAt <= untilMs; next = queue.peek()) {
      queue.remove(next);
      timeline.now = next.dueAt;
      next.run();
    }
    if (untilMs !== Infinity) {
      timeline.now = Math.max(timeline.now, untilMs);
    }
  }
}

class VirtualAction<S> extends Subscription implements SchedulerAction<S>, Runnable {
  dueAt = NaN;
  order = 0;
  slot = -1;
  private state: S | undefined;

  constructor(
    private readonly timeline: Timeline,
    private readonly work: (this: SchedulerAction<S>, state: S) => void,
  ) {
    super();
  }

  schedule(state?: S, delay = 0): Subscription {
    if (!this.closed) {
      const { timeline } = this;
      timeline.queue.remove(this);
      this.state = state;
      this.dueAt = timeline.now + (delay > 0 ? delay : 0);
      this.order = timeline.timersSet++;
      timeline.queue.add(this);
    }
    return this;
  }

  run(): void {
    this.work(this.state as S);
  }

  override unsubscribe(): void {
    this.timeline.queue.remove(this);
    super.unsubscribe();
  }
}
