import type { ResolvedPolicy } from '../policy/policy';
import type { Peer } from '../core/peer';
import { RARE_TAILS } from './delayStatistics';
import { type Leaf, PolicyOdds } from './policyOdds';

/** A peer whose delay is a fixed floor plus a tail with this mean. */
export interface PeerDelayModel {
  readonly peer: Peer;
  readonly floorMs: number;
  readonly tailMs: number;
  /** How long a call to it holds up those of others. */
  readonly costMs: number;
  /** After `QuorumForecast.evaluate`: how much sooner the policy would be met with it. */
  savingMs: number;
  entered: boolean;
}

/** The steps of the time grid. With eight, forecasts are within a few hundredths of what sampling gives. */
const STEPS = 8;

/**
 * Forecasts when the peers entered will meet a policy, and how much sooner each other peer would make it, by summing
 * over a short grid of times the chance that the policy is still unmet. Sampling would cost far more for less accuracy.
 */
export class QuorumForecast {
  readonly entered: Peer[] = [];
  readonly #models: readonly PeerDelayModel[];
  readonly #odds: PolicyOdds;
  readonly #poolOf: number[];
  readonly #startMs: number;
  /** By step. */
  readonly #widthsMs: number[] = [];
  /** By model and step: the chance that it has replied. */
  readonly #replied: number[];
  /** By pool, count and step: the chance that exactly so many of its entered peers have replied. */
  readonly #counts: number[];
  /** By pool and step: the time that one more reply from it would save. */
  readonly #worthMs: number[];

  /**
   * @param starters - The peers entered from the start. They must meet the policy.
   * @param heaviness - One call in so many has a tail, which is exponential and so many times the mean.
   */
  constructor(
    policy: ResolvedPolicy,
    models: readonly PeerDelayModel[],
    starters: readonly PeerDelayModel[],
    heaviness = 1,
  ) {
    const odds = (this.#odds = PolicyOdds.of(policy));
    const soonestMs = new Array<number>(odds.poolCount).fill(Infinity);
    this.#models = models;
    this.#poolOf = models.map(({ peer, floorMs }) => {
      const pool = odds.pools.get(peer.mspId) as number;
      soonestMs[pool] = Math.min(soonestMs[pool] as number, floorMs);
      return pool;
    });
    const reach = RARE_TAILS * heaviness;
    const endMs = starters.reduce((end, { floorMs, tailMs }) => Math.max(end, floorMs + reach * tailMs), 0);
    this.#startMs = Math.min(odds.soonest(soonestMs), endMs);

    this.#replied = zeros(models.length * STEPS);
    this.#worthMs = zeros(odds.poolCount * STEPS);
    this.#counts = zeros(odds.poolCount * odds.depth * STEPS);
    for (let first = 0; first < this.#counts.length; first += odds.depth * STEPS) {
      this.#counts.fill(1, first, first + STEPS);
    }
    this.#layOut(endMs, heaviness);
    starters.forEach((model) => this.enter(model));
  }

  enter(model: PeerDelayModel): void {
    const { depth } = this.#odds;
    const position = this.#models.indexOf(model);
    const first = (this.#poolOf[position] as number) * depth * STEPS;
    model.entered = true;
    this.entered.push(model.peer);
    for (let step = 0; step < STEPS; step++) {
      const chance = this.#replied[position * STEPS + step] as number;
      let fewer = 0;
      for (let slot = first + step; slot < first + depth * STEPS; slot += STEPS) {
        const same = this.#counts[slot] as number;
        this.#counts[slot] = same + (fewer - same) * chance;
        fewer = same;
      }
    }
  }

  /** Returns the expected time to meet the policy, and sets each model's `savingMs`. */
  evaluate(): number {
    let expectedMs = this.#startMs;
    for (let step = 0; step < STEPS; step++) {
      expectedMs += this.#chanceUnmetAt(step) * (this.#widthsMs[step] as number);
      this.#weighPoolsAt(step);
    }
    for (let position = 0; position < this.#models.length; position++) {
      const model = this.#models[position] as PeerDelayModel;
      const pool = this.#poolOf[position] as number;
      let savingMs = 0;
      for (let step = 0; step < STEPS && !model.entered; step++) {
        savingMs += (this.#replied[position * STEPS + step] as number) * (this.#worthMs[pool * STEPS + step] as number);
      }
      model.savingMs = savingMs;
    }
    return expectedMs;
  }

  /** The steps grow as squares, since many spares win early. */
  #layOut(endMs: number, heaviness: number): void {
    let fromMs = this.#startMs;
    for (let step = 0; step < STEPS; step++) {
      const toMs = this.#startMs + ((step + 1) / STEPS) ** 2 * (endMs - this.#startMs);
      const middleMs = (fromMs + toMs) / 2;
      this.#widthsMs.push(toMs - fromMs);
      this.#models.forEach(({ floorMs, tailMs }, position) => {
        this.#replied[position * STEPS + step] =
          middleMs > floorMs ? 1 - Math.exp((floorMs - middleMs) / (heaviness * tailMs)) / heaviness : 0;
      });
      fromMs = toMs;
    }
  }

  #chanceUnmetAt(step: number): number {
    const { chance, leaves, depth } = this.#odds;
    for (let index = 0; index < leaves.length; index++) {
      const { node, pool, need } = leaves[index] as Leaf;
      let met = 1;
      for (let count = 0; count < need; count++) {
        met -= this.#counts[(pool * depth + count) * STEPS + step] as number;
      }
      chance[node] = met;
      this.#worthMs[pool * STEPS + step] = 0;
    }
    return this.#odds.evaluate();
  }

  /** A further reply helps when its pool is one short for a leaf on which the policy hangs. */
  #weighPoolsAt(step: number): void {
    const { importance, leaves, depth } = this.#odds;
    for (let index = 0; index < leaves.length; index++) {
      const { node, pool, need } = leaves[index] as Leaf;
      const oneShort = this.#counts[(pool * depth + need - 1) * STEPS + step] as number;
      const savedMs = (this.#widthsMs[step] as number) * oneShort * (importance[node] as number);
      this.#worthMs[pool * STEPS + step] = (this.#worthMs[pool * STEPS + step] as number) + savedMs;
    }
  }
}

/** A plain array, which is far cheaper to allocate than a typed one. */
function zeros(length: number): number[] {
  return new Array<number>(length).fill(0);
}
