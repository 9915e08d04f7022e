import type { SchedulerLike } from 'rxjs';
import { PeerError } from '../operators/peerError';
import type { Random } from '../operators/strategy';
import type { Reply } from '../operators/transport';
import { unitExponential } from './arrivals';
import { type Ailment, type Condition, conditionOf } from './condition';
import { Cores } from './cores';
import type { PeerSetup } from './setup';
import type { Host, Visit } from './visit';

export const CURRENT: Reply<string> = { value: 'current', digest: 'current' };
export const STALE: Reply<string> = { value: 'stale', digest: 'stale' };

/** A peer that serves every call it has received in full and in order, whether or not the caller still waits. */
export class SimulatedPeer implements Host {
  calls = 0;
  offeredMs = 0;
  #ailments: readonly Ailment[] = [];
  #condition: Condition = conditionOf([]);
  /** The calls on their way here, at work here or on their way back, in the order they were made. */
  readonly #visits = new Set<Visit>();
  readonly #held = new Set<Visit>();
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
    const held = [...this.#held].sort((a, b) => a.arrivesAt - b.arrivesAt);
    this.#held.clear();
    held.forEach((visit) => this.#serve(visit, now));
  }

  expect(visit: Visit): void {
    this.calls++;
    this.#visits.add(visit);
  }

  arrive(visit: Visit): void {
    const now = this.scheduler.now();
    this.#serveBackground(now);
    visit.workMs *= this.#condition.factor;
    this.offeredMs += visit.workMs;
    this.#serve(visit, now);
  }

  leave(visit: Visit): void {
    this.#visits.delete(visit);
    if (this.#condition.hung) {
      this.#held.delete(visit);
    }
  }

  /** When the reply would leave, for work that arrived `at`. Only work that gets here first is ahead of it. */
  foresee(at: number, workMs: number): number {
    const { hung, crashed, factor, addMs } = this.#condition;
    if (hung || crashed) {
      return Infinity;
    }
    this.#serveBackground(this.scheduler.now());
    const cores = this.#cores.copy();
    const ahead: Visit[] = [];
    for (const visit of this.#visits) {
      if (visit.doneAt === Infinity && visit.arrivesAt <= at) {
        ahead.push(visit);
      }
    }
    for (const visit of ahead.sort((a, b) => a.arrivesAt - b.arrivesAt)) {
      cores.book(visit.arrivesAt, visit.workMs * factor);
    }
    return cores.book(at, workMs * factor) + addMs;
  }

  #serve(visit: Visit, now: number): void {
    const { crashed, hung, lagging, addMs } = this.#condition;
    if (crashed) {
      visit.doneAt = now;
      visit.answer(new PeerError('fault', 'The peer is down'), 0);
    } else if (hung) {
      this.#held.add(visit);
    } else {
      visit.doneAt = this.#cores.book(now, visit.workMs);
      visit.answer(lagging ? STALE : CURRENT, visit.doneAt - now + addMs);
    }
  }

  #suspendWork(now: number): void {
    for (const visit of this.#visits) {
      if (visit.doneAt > now && visit.doneAt < Infinity) {
        visit.withhold();
        visit.workMs = Math.min(visit.workMs, visit.doneAt - now);
        visit.doneAt = Infinity;
        this.#held.add(visit);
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
