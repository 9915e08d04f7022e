import type { Observer, SchedulerAction, SchedulerLike } from 'rxjs';
import type { PeerError } from '../core/peerError';
import { RingItem } from './ring';
import type { Reply } from '../core/transport';

export interface Host {
  arrive(call: SimulatedCall): void;
}

/** One call's trip to a simulated peer and back. It needs one timer, which serves for both ways. */
export class SimulatedCall extends RingItem {
  /** When the peer will have done the work. */
  doneAt = Infinity;
  #result: Reply<string> | PeerError | undefined;
  #timer: SchedulerAction<SimulatedCall> | undefined;

  constructor(
    private readonly host: Host,
    private readonly observer: Observer<Reply<string>>,
    private readonly scheduler: SchedulerLike,
    readonly arrivesAt: number,
    public workMs: number,
    readonly returnMs: number,
  ) {
    super();
  }

  depart(outboundMs: number): void {
    if (outboundMs > 0) {
      this.#wait(outboundMs);
    } else {
      this.host.arrive(this);
    }
  }

  /** Sends `result` to the caller, in place of any sent before that has not reached it. */
  answer(result: Reply<string> | PeerError, afterMs: number): void {
    this.#result = result;
    this.#wait(afterMs + this.returnMs);
  }

  withhold(): void {
    this.#timer?.unsubscribe();
    this.#timer = undefined;
  }

  unsubscribe(): void {
    this.withhold();
    this.unlink();
  }

  wake(): void {
    const result = this.#result;
    if (!result) {
      this.host.arrive(this);
    } else if (result instanceof Error) {
      this.observer.error(result);
    } else {
      this.observer.next(result);
      this.observer.complete();
    }
  }

  #wait(ms: number): void {
    if (this.#timer) {
      this.#timer.schedule(this, ms);
    } else {
      this.#timer = this.scheduler.schedule(wake, ms, this) as SchedulerAction<SimulatedCall>;
    }
  }
}

function wake(call?: SimulatedCall): void {
  call?.wake();
}
