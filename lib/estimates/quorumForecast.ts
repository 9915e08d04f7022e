import type { ResolvedPolicy } from '../policy/policy';
import type { Peer } from '../core/peer';
import { type Leaf, PolicyOdds } from './policyOdds';

/** A peer whose delay is a fixed floor plus an exponential tail. */
export interface PeerDelayModel {
  readonly peer: Peer;
  readonly floorMs: number;
  readonly tailMs: number;
  /** What asking it costs, where 1 is typical. */
  cost: number;
  /** After `QuorumForecast.evaluate`: how much sooner the policy would be met with it. */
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

/** Working space, which every race borrows: allocating it would cost more than the sums. */
const widthsMs = new Float64Array(STEPS);
/** By runner and step: the chance that it has replied. */
let replied = new Float64Array(0);
/** By pool, count and step: the chance that exactly so many of its entered peers have replied. */
let counts = new Float64Array(0);
/** By pool and step: the time that one more reply from it would save. */
let worthMs = new Float64Array(0);

/**
 * Forecasts when the peers entered will meet a policy, and how much sooner each other peer would make it, by summing
 * over a short grid of times the chance that the policy is still unmet. Sampling would cost far more for less accuracy.
 * A race can be used only until the next is made.
 */
export class QuorumForecast {
  readonly entered: Peer[] = [];
  readonly #models: readonly PeerDelayModel[];
  readonly #odds: PolicyOdds;
  readonly #poolOf: number[];
  readonly #startMs: number;

  /** @param starters - The runners entered from the start. They must meet the policy. */
  constructor(policy: ResolvedPolicy, models: readonly PeerDelayModel[], starters: readonly PeerDelayModel[]) {
    const odds = (this.#odds = PolicyOdds.of(policy));
    const soonestMs = new Array<number>(odds.poolCount).fill(Infinity);
    this.#models = models;
    this.#poolOf = models.map(({ peer, floorMs }) => {
      const pool = odds.pools.get(peer.mspId) as number;
      soonestMs[pool] = Math.min(soonestMs[pool] as number, floorMs);
      return pool;
    });
    const endMs = starters.reduce((end, { floorMs, tailMs }) => Math.max(end, floorMs + HORIZON_IN_TAILS * tailMs), 0);
    this.#startMs = Math.min(odds.soonest(soonestMs), endMs);

    layOut(models, this.#startMs, endMs);
    worthMs = atLeast(worthMs, odds.poolCount * STEPS);
    counts = atLeast(counts, odds.poolCount * odds.depth * STEPS);
    for (let slot = 0; slot < odds.poolCount * odds.depth * STEPS; slot++) {
      counts[slot] = slot % (odds.depth * STEPS) < STEPS ? 1 : 0;
    }
    starters.forEach((model) => this.enter(model));
  }

  enter(model: PeerDelayModel): void {
    const { depth } = this.#odds;
    const position = this.#models.indexOf(model);
    const first = (this.#poolOf[position] as number) * depth * STEPS;
    model.entered = true;
    this.entered.push(model.peer);
    for (let step = 0; step < STEPS; step++) {
      const chance = replied[position * STEPS + step] as number;
      let fewer = 0;
      for (let slot = first + step; slot < first + depth * STEPS; slot += STEPS) {
        const same = counts[slot] as number;
        counts[slot] = same + (fewer - same) * chance;
        fewer = same;
      }
    }
  }

  /** Returns the expected time to meet the policy, and sets each runner's `savingMs`. */
  evaluate(): number {
    let expectedMs = this.#startMs;
    let steps = 0;
    for (; steps < STEPS; steps++) {
      const unmet = this.#chanceUnmetAt(steps);
      if (unmet < NEGLIGIBLE) {
        break;
      }
      expectedMs += unmet * (widthsMs[steps] as number);
      this.#weighPoolsAt(steps);
    }
    for (let position = 0; position < this.#models.length; position++) {
      const model = this.#models[position] as PeerDelayModel;
      const pool = this.#poolOf[position] as number;
      let savingMs = 0;
      for (let step = 0; step < steps && !model.entered; step++) {
        savingMs += (replied[position * STEPS + step] as number) * (worthMs[pool * STEPS + step] as number);
      }
      model.savingMs = savingMs;
    }
    return expectedMs;
  }

  #chanceUnmetAt(step: number): number {
    const { chance, leaves, depth } = this.#odds;
    for (let index = 0; index < leaves.length; index++) {
      const { node, pool, need } = leaves[index] as Leaf;
      let met = 1;
      for (let count = 0; count < need; count++) {
        met -= counts[(pool * depth + count) * STEPS + step] as number;
      }
      chance[node] = met;
      worthMs[pool * STEPS + step] = 0;
    }
    return this.#odds.evaluate();
  }

  /** A further reply helps when its pool is one short for a leaf on which the policy hangs. */
  #weighPoolsAt(step: number): void {
    const { importance, leaves, depth } = this.#odds;
    for (let index = 0; index < leaves.length; index++) {
      const { node, pool, need } = leaves[index] as Leaf;
      const oneShort = counts[(pool * depth + need - 1) * STEPS + step] as number;
      const savedMs = (widthsMs[step] as number) * oneShort * (importance[node] as number);
      worthMs[pool * STEPS + step] = (worthMs[pool * STEPS + step] as number) + savedMs;
    }
  }
}

function layOut(models: readonly PeerDelayModel[], startMs: number, endMs: number): void {
  replied = atLeast(replied, models.length * STEPS);
  let fromMs = startMs;
  for (let step = 0; step < STEPS; step++) {
    const toMs = startMs + (STEP_ENDS[step] as number) * (endMs - startMs);
    const middleMs = (fromMs + toMs) / 2;
    widthsMs[step] = toMs - fromMs;
    for (let position = 0; position < models.length; position++) {
      const { floorMs, tailMs } = models[position] as PeerDelayModel;
      replied[position * STEPS + step] = middleMs > floorMs ? 1 - Math.exp((floorMs - middleMs) / tailMs) : 0;
    }
    fromMs = toMs;
  }
}

function atLeast(space: Float64Array<ArrayBuffer>, length: number): Float64Array<ArrayBuffer> {
  return space.length < length ? new Float64Array(length) : space;
}
