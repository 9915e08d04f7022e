import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ClientOptions, Metadata } from '@grpc/grpc-js';
import type { SchedulerAction, SchedulerLike, Subscription } from 'rxjs';
import { VirtualScheduler } from '../../../lib/sim/virtualScheduler';

const CALL_NUMBER = 'lab-call';

/**
 * Virtual time for clients and peers that talk over real gRPC. It moves only while a test waits for something and no
 * message is on its way, so messages take no time at all, however busy the machine is.
 */
export class LabClock implements SchedulerLike {
  /** Addresses that accept connections and never answer, so that a call to one is not on its way. */
  readonly blackHoles = new Set<string>();
  readonly #timers = new VirtualScheduler();
  /** Where each call went, by its number. */
  readonly #unanswered = new Map<string, string>();
  readonly #held = new Set<string>();
  #calls = 0;
  #fired = 0;
  #waiting = 0;
  #running = false;

  /** How many timers are set. */
  get timers(): number {
    return this.#timers.size;
  }

  now(): number {
    return this.#timers.now();
  }

  schedule<S>(work: (this: SchedulerAction<S>, state: S) => void, delay?: number, state?: S): Subscription {
    const count = () => this.#fired++;
    return this.#timers.schedule(
      function (this: SchedulerAction<S>, each: S) {
        count();
        work.call(this, each);
      },
      delay,
      state,
    );
  }

  /** Lets time pass until this settles. */
  async until<T>(event: Promise<T>): Promise<T> {
    this.#waiting++;
    void this.#run();
    return event.finally(() => this.#waiting--);
  }

  sleep(ms: number): Promise<void> {
    return this.until(new Promise((resolve) => this.schedule(() => resolve(), ms)));
  }

  /** For a client: follows its unary calls. */
  readonly grpcOptions: ClientOptions = {
    callInvocationTransformer: (properties) => {
      const { metadata, channel, callback } = properties;
      if (!callback) return properties;
      const number = String(this.#calls++);
      metadata.set(CALL_NUMBER, number);
      this.#unanswered.set(number, channel.getTarget().replace('dns:', ''));
      return { ...properties, callback: (...result) => (this.#unanswered.delete(number), callback(...result)) };
    },
  };

  /** For a peer: the call has arrived. Returns what to call when it is on its way back. */
  hold(metadata: Metadata): () => void {
    const number = String(metadata.get(CALL_NUMBER)[0]);
    this.#held.add(number);
    return () => this.#held.delete(number);
  }

  async #run(): Promise<void> {
    if (this.#running) return;
    this.#running = true;
    for (let quietTurns = 0; this.#waiting > 0;) {
      await (this.#isQuiet() ? nextTurn() : new Promise((resolve) => setTimeout(resolve)));
      quietTurns = this.#isQuiet() ? quietTurns + 1 : 0;
      // What a timer or a reply sets off can take a turn of the event loop to become a call.
      if (quietTurns > 2 && this.#waiting > 0) {
        this.#skipToNextTimer();
        quietTurns = 0;
      }
    }
    this.#running = false;
  }

  #isQuiet(): boolean {
    return [...this.#unanswered].every(([number, address]) => this.#held.has(number) || this.blackHoles.has(address));
  }

  #skipToNextTimer(): void {
    for (const fired = this.#fired; fired === this.#fired && this.#timers.size > 0;) {
      this.#timers.flush(this.now() + 1);
    }
  }
}
