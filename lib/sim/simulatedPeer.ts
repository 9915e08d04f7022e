import type { SchedulerLike } from 'rxjs';
import { PeerError } from '../core/peerError';
import { Ring } from './ring';
import type { Random } from '../core/strategy';
import type { Reply } from '../core/transport';
import { unitExponential } from './arrivals';
import { type Ailment, type Condition, conditionOf } from './condition';
import { Cores } from './cores';
import type { PeerSetup } from './setup';
import type { Host, SimulatedCall } from './simulatedCall';

const CURRENT: Reply<string> = { value: 'current', digest: 'current' };
export const STALE: Reply<string> = { value: 'stale', digest: 'stale' };

/** A peer that serves every call it has received in full and in order, whether or not the caller still waits. */
export class SimulatedPeer implements Host {
  calls = 0;
  offeredMs = 0;
  #offeredSquares = 0;
  #ailments: readonly Ailment[] = [];
  #condition: Condition = conditionOf([]);
  readonly #coming = new Ring<SimulatedCall>();
  /** Booked on a core, or on their way back. */
  readonly #served = new Ring<SimulatedCall>();
  /** Waiting for a hang to end. */
  readonly #held = new Ring<SimulatedCall>();
  readonly #cores: Cores;
  readonly #drawBackground: () => number;
  #nextBackgroundAt: number;

  constructor(
    readonly setup: PeerSetup,
    private readonly scheduler: SchedulerLike,
    private readonly random: Random,
  ) {
    this.#cores = new Cores(new Array<number>(setup.cores).fill(-Infinity));
    this.#drawBackground = setup.computation(random);
    this.#nextBackgroundAt = scheduler.now() + this.#backgroundGapMs();
  }

  /** How long a call that arrived now would wait for a core. */
  get backlogMs(): number {
    return this.#cores.waitMs(this.scheduler.now());
  }

  /** The mean work left in a call that a busy core is serving. */
  get residualMs(): number {
    return this.#offeredSquares / (2 * this.offeredMs);
  }

  get ailments(): readonly Ailment[] {
    return this.#ailments;
  }

  set ailments(ailments: readonly Ailment[]) {
    const now = this.scheduler.now();
    this.#serveBackground(now);
    this.#ailments = ailments;
    this.#condition = conditionOf(ailments);
    if (this.#condition.hung || this.#condition.crashed) {
      this.#suspendWork(now);
    }
    for (const call of this.#held.toArray().sort(byArrival)) {
      this.#serve(call, now);
    }
  }

  expect(call: SimulatedCall): void {
    this.calls++;
    this.#coming.take(call);
  }

  arrive(call: SimulatedCall): void {
    const now = this.scheduler.now();
    this.#serveBackground(now);
    call.workMs *= this.#condition.factor;
    this.#offer(call.workMs);
    this.#serve(call, now);
  }

  /** When the reply would leave, for work that arrived `at`. Only work that gets here first is ahead of it. */
  foresee(at: number, workMs: number): number {
    const { hung, crashed, factor, addMs } = this.#condition;
    if (hung || crashed) {
      return Infinity;
    }
    this.#serveBackground(this.scheduler.now());
    const cores = this.#cores.copy();
    for (const call of this.#coming.toArray().sort(byArrival)) {
      if (call.arrivesAt <= at) {
        cores.book(call.arrivesAt, call.workMs * factor);
      }
    }
    return cores.book(at, workMs * factor) + addMs;
  }

  #offer(workMs: number): void {
    this.offeredMs += workMs;
    this.#offeredSquares += workMs ** 2;
  }

  #serve(call: SimulatedCall, now: number): void {
    const { crashed, hung, lagging, addMs } = this.#condition;
    (hung && !crashed ? this.#held : this.#served).take(call);
    if (crashed) {
      call.doneAt = now;
      call.answer(new PeerError('fault', 'The peer is down'), 0);
    } else if (!hung) {
      call.doneAt = this.#cores.book(now, call.workMs);
      call.answer(lagging ? STALE : CURRENT, call.doneAt - now + addMs);
    }
  }

  #suspendWork(now: number): void {
    for (const call of this.#served.toArray()) {
      if (call.doneAt > now) {
        call.withhold();
        call.workMs = Math.min(call.workMs, call.doneAt - now);
        this.#held.take(call);
      }
    }
    this.#cores.clear();
  }

  /** Nobody waits for background work, so it needs no timers: it is booked when the queue next matters. */
  #serveBackground(now: number): void {
    while (this.#nextBackgroundAt <= now) {
      const workMs = this.#drawBackground() * this.#condition.factor;
      if (!this.#condition.hung && !this.#condition.crashed) {
        this.#offer(workMs);
        this.#cores.book(this.#nextBackgroundAt, workMs);
      }
      this.#nextBackgroundAt += this.#backgroundGapMs();
    }
  }

  #backgroundGapMs(): number {
    return this.setup.backgroundPerMs > 0 ? unitExponential(this.random) / this.setup.backgroundPerMs : Infinity;
  }
}

function byArrival(a: SimulatedCall, b: SimulatedCall): number {
  return a.arrivesAt - b.arrivesAt;
}
