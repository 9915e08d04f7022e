import type { SchedulerLike } from 'rxjs';
import { PeerError } from '../operators/peerError';
import { Ring } from '../operators/ring';
import type { Random } from '../operators/strategy';
import type { Reply } from '../operators/transport';
import { unitExponential } from './arrivals';
import { type Ailment, type Condition, conditionOf } from './condition';
import { Cores } from './cores';
import type { PeerSetup } from './setup';
import type { Host, Visit } from './visit';

const CURRENT: Reply<string> = { value: 'current', digest: 'current' };
export const STALE: Reply<string> = { value: 'stale', digest: 'stale' };

/** A peer that serves every call it has received in full and in order, whether or not the caller still waits. */
export class SimulatedPeer implements Host {
  calls = 0;
  offeredMs = 0;
  #ailments: readonly Ailment[] = [];
  #condition: Condition = conditionOf([]);
  readonly #coming = new Ring<Visit>();
  /** Booked on a core, or on their way back. */
  readonly #served = new Ring<Visit>();
  /** Waiting for a hang to end. */
  readonly #held = new Ring<Visit>();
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
    for (const visit of this.#held.toArray().sort(byArrival)) {
      this.#serve(visit, now);
    }
  }

  expect(visit: Visit): void {
    this.calls++;
    this.#coming.take(visit);
  }

  arrive(visit: Visit): void {
    const now = this.scheduler.now();
    this.#serveBackground(now);
    visit.workMs *= this.#condition.factor;
    this.offeredMs += visit.workMs;
    this.#serve(visit, now);
  }

  /** When the reply would leave, for work that arrived `at`. Only work that gets here first is ahead of it. */
  foresee(at: number, workMs: number): number {
    const { hung, crashed, factor, addMs } = this.#condition;
    if (hung || crashed) {
      return Infinity;
    }
    this.#serveBackground(this.scheduler.now());
    const cores = this.#cores.copy();
    for (const visit of this.#coming.toArray().sort(byArrival)) {
      if (visit.arrivesAt <= at) {
        cores.book(visit.arrivesAt, visit.workMs * factor);
      }
    }
    return cores.book(at, workMs * factor) + addMs;
  }

  #serve(visit: Visit, now: number): void {
    const { crashed, hung, lagging, addMs } = this.#condition;
    (hung && !crashed ? this.#held : this.#served).take(visit);
    if (crashed) {
      visit.doneAt = now;
      visit.answer(new PeerError('fault', 'The peer is down'), 0);
    } else if (!hung) {
      visit.doneAt = this.#cores.book(now, visit.workMs);
      visit.answer(lagging ? STALE : CURRENT, visit.doneAt - now + addMs);
    }
  }

  #suspendWork(now: number): void {
    for (const visit of this.#served.toArray()) {
      if (visit.doneAt > now) {
        visit.withhold();
        visit.workMs = Math.min(visit.workMs, visit.doneAt - now);
        this.#held.take(visit);
      }
    }
    this.#cores.clear();
  }

  /** Nobody waits for background work, so it needs no timers: it is booked when the queue next matters. */
  #serveBackground(now: number): void {
    while (this.#nextBackgroundAt <= now) {
      const workMs = this.#drawBackground() * this.#condition.factor;
      if (!this.#condition.hung && !this.#condition.crashed) {
        this.offeredMs += workMs;
        this.#cores.book(this.#nextBackgroundAt, workMs);
      }
      this.#nextBackgroundAt += this.#backgroundGapMs();
    }
  }

  #backgroundGapMs(): number {
    return this.setup.backgroundPerMs > 0 ? unitExponential(this.random) / this.setup.backgroundPerMs : Infinity;
  }
}

function byArrival(a: Visit, b: Visit): number {
  return a.arrivesAt - b.arrivesAt;
}
