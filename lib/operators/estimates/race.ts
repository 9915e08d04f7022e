import type { ResolvedPolicy } from '../../policy/policy';
import type { Peer } from '../peer';
import { PolicyOdds } from './policyOdds';

/** A peer whose delay is a fixed floor plus an exponential tail. */
export interface Runner {
  readonly peer: Peer;
  readonly floorMs: number;
  readonly tailMs: number;
  /** What asking it costs, where 1 is typical. */
  cost: number;
  /** After `Race.run`: how much sooner the policy would be met with it. */
  savingMs: number;
  entered: boolean;
}

const STEPS = 8;
const STEP_GROWTH = 1.8;
/** Where each step of the time grid ends, as a share of the whole. Early steps are short: many copies win early. */
const STEP_ENDS = Array.from(
  { length: STEPS },
  (_, step) => (STEP_GROWTH ** (step + 1) - 1) / (STEP_GROWTH ** STEPS - 1),
);
/** By then a peer has replied 98 times in 100. */
const HORIZON_IN_TAILS = 4;
const NEGLIGIBLE = 1e-3;

/**
 * Forecasts when the peers entered will meet a policy, and how much sooner each other peer would make it, by summing
 * over a short grid of times the chance that the policy is still unmet. Sampling would cost far more for less accuracy.
 */
export class Race {
  readonly entered: Peer[] = [];
  readonly #runners: readonly Runner[];
  readonly #odds: PolicyOdds;
  readonly #organizationOf: number[];
  readonly #startMs: number;
  readonly #widthsMs: number[] = [];
  /** By step and runner: the chance that it has replied. */
  readonly #replied: number[] = [];
  /** By step, organisation and count: the chance that exactly so many of its entered peers have replied. */
  readonly #counts: number[] = [];
  /** By organisation, within one step: the time that one more reply of its would save. */
  readonly #worthMs: number[];

  /** @param starters - The runners entered from the start. They must meet the policy. */
  constructor(policy: ResolvedPolicy, runners: readonly Runner[], starters: readonly Runner[]) {
    const odds = (this.#odds = PolicyOdds.of(policy));
    const soonestMs = new Array<number>(odds.organizations.size).fill(Infinity);
    this.#runners = runners;
    this.#worthMs = soonestMs.slice();
    this.#organizationOf = runners.map(({ peer, floorMs }) => {
      const organization = odds.organizations.get(peer.mspId) as number;
      soonestMs[organization] = Math.min(soonestMs[organization] as number, floorMs);
      return organization;
    });
    const endMs = starters.reduce((end, { floorMs, tailMs }) => Math.max(end, floorMs + HORIZON_IN_TAILS * tailMs), 0);
    this.#startMs = Math.min(odds.soonest(soonestMs), endMs);

    let fromMs = this.#startMs;
    for (const end of STEP_ENDS) {
      const toMs = this.#startMs + end * (endMs - this.#startMs);
      const middleMs = (fromMs + toMs) / 2;
      this.#widthsMs.push(toMs - fromMs);
      for (const { floorMs, tailMs } of runners) {
        this.#replied.push(middleMs > floorMs ? 1 - Math.exp((floorMs - middleMs) / tailMs) : 0);
      }
      for (let slot = 0; slot < soonestMs.length * odds.depth; slot++) {
        this.#counts.push(slot % odds.depth === 0 ? 1 : 0);
      }
      fromMs = toMs;
    }
    starters.forEach((runner) => this.enter(runner));
  }

  enter(runner: Runner): void {
    const counts = this.#counts;
    const { depth } = this.#odds;
    const position = this.#runners.indexOf(runner);
    runner.entered = true;
    this.entered.push(runner.peer);
    for (let step = 0; step < STEPS; step++) {
      const replied = this.#replied[step * this.#runners.length + position] as number;
      const first = (step * this.#worthMs.length + (this.#organizationOf[position] as number)) * depth;
      let fewer = 0;
      for (let slot = first; slot < first + depth; slot++) {
        const same = counts[slot] as number;
        counts[slot] = same + (fewer - same) * replied;
        fewer = same;
      }
    }
  }

  /** Returns the expected time to meet the policy, and sets each runner's `savingMs`. */
  run(): number {
    let expectedMs = this.#startMs;
    for (const runner of this.#runners) {
      runner.savingMs = 0;
    }
    for (let step = 0; step < STEPS; step++) {
      const unmet = this.#chanceUnmetAt(step);
      if (unmet < NEGLIGIBLE) {
        break;
      }
      expectedMs += unmet * (this.#widthsMs[step] as number);
      this.#creditSavingsAt(step);
    }
    return expectedMs;
  }

  #chanceUnmetAt(step: number): number {
    const { chance, leaves, depth } = this.#odds;
    const counts = this.#counts;
    const base = step * this.#worthMs.length * depth;
    for (const { node, organization, need } of leaves) {
      let met = 1;
      for (let count = 0; count < need; count++) {
        met -= counts[base + organization * depth + count] as number;
      }
      chance[node] = met;
      this.#worthMs[organization] = 0;
    }
    return this.#odds.evaluate();
  }

  /** A further reply helps when its organisation is one short for a leaf on which the policy hangs. */
  #creditSavingsAt(step: number): void {
    const { importance, leaves, depth } = this.#odds;
    const runners = this.#runners;
    const worthMs = this.#worthMs;
    const widthMs = this.#widthsMs[step] as number;
    const base = step * worthMs.length * depth;
    for (const { node, organization, need } of leaves) {
      const oneShort = this.#counts[base + organization * depth + need - 1] as number;
      worthMs[organization] = (worthMs[organization] as number) + widthMs * oneShort * (importance[node] as number);
    }
    for (let position = 0; position < runners.length; position++) {
      const replied = this.#replied[step * runners.length + position] as number;
      (runners[position] as Runner).savingMs += replied * (worthMs[this.#organizationOf[position] as number] as number);
    }
  }
}
