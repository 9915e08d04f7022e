import type { Principal, ResolvedPolicy } from '../policy/policy';
import { neededOrganizations, partsOf, principalsOf, sharedOrganizations } from '../policy/tree';

/** Met once `need` peers of the pool have replied. */
export interface Leaf {
  readonly node: number;
  readonly pool: number;
  readonly need: number;
}

interface Threshold {
  readonly node: number;
  readonly n: number;
  readonly children: readonly number[];
  /** Row i holds the chances that exactly 0 … n - 1 of the first i children are met. */
  readonly table: Float64Array;
}

const compiled = new WeakMap<ResolvedPolicy, PolicyOdds>();

/**
 * The chance that a policy is unmet, given the chance of each of its leaves, and how much each leaf matters to it.
 * Branches are taken as independent, which is exact unless an organisation occurs twice. It only steers spares:
 * whether a set meets the policy is never decided here.
 */
export class PolicyOdds {
  /** By MSP id. Organisations that are interchangeable, and occur nowhere else, share a pool. */
  readonly pools = new Map<string, number>();
  poolCount = 0;
  /** The organisations without which the policy cannot be met. */
  readonly needed: ReadonlySet<string>;
  readonly leaves: Leaf[] = [];
  /** The most replies that any leaf needs. */
  readonly depth: number;
  /** By node. Set those of the leaves, then call `evaluate`. */
  readonly chance: Float64Array;
  /** By node, after `evaluate`: the chance that the policy hangs on just this node (Birnbaum's importance). */
  readonly importance: Float64Array;
  readonly #gates: Threshold[] = [];
  readonly #adjoint: Float64Array;
  readonly #repeated: ReadonlySet<string>;
  #nodes = 0;

  static of(policy: ResolvedPolicy): PolicyOdds {
    const odds = compiled.get(policy) ?? new PolicyOdds(policy);
    compiled.set(policy, odds);
    return odds;
  }

  private constructor(policy: ResolvedPolicy) {
    this.#repeated = sharedOrganizations(principalsOf(policy));
    this.needed = neededOrganizations(policy);
    this.#add(policy, new Map());
    this.depth = this.leaves.reduce((most, { need }) => Math.max(most, need), 1);
    this.chance = new Float64Array(this.#nodes);
    this.importance = new Float64Array(this.#nodes);
    this.#adjoint = new Float64Array(this.#gates.reduce((most, { n }) => Math.max(most, n), 0) + 1);
  }

  evaluate(): number {
    const gates = this.#gates;
    const root = this.#nodes - 1;
    for (const gate of gates) {
      this.#count(gate);
    }
    this.importance[root] = 1;
    for (let index = gates.length - 1; index >= 0; index--) {
      this.#blame(gates[index] as Threshold);
    }
    return 1 - (this.chance[root] as number);
  }

  /** The soonest that the policy can be met, if no pool replies before its time in `soonestMs`. */
  soonest(soonestMs: ArrayLike<number>): number {
    const times: number[] = [];
    for (const { node, pool } of this.leaves) {
      times[node] = soonestMs[pool] as number;
    }
    for (const { node, n, children } of this.#gates) {
      const own = children.map((child) => times[child] as number);
      times[node] = n === 1 ? Math.min(...own) : n === 0 ? 0 : (own.sort((a, b) => a - b)[n - 1] ?? Infinity);
    }
    return times[this.#nodes - 1] as number;
  }

  #count({ node, n, children, table }: Threshold): void {
    const { chance } = this;
    let row = 0;
    for (const child of children) {
      const met = chance[child] as number;
      let fewer = 0;
      for (const end = row + n; row < end; row++) {
        const same = table[row] as number;
        table[row + n] = same + (fewer - same) * met;
        fewer = same;
      }
    }
    let unmet = 0;
    for (let count = 0; count < n; count++) {
      unmet += table[row + count] as number;
    }
    chance[node] = 1 - unmet;
  }

  /** Runs `#count` backwards, which yields the derivative for every child at the cost of one more pass. */
  #blame({ node, n, children, table }: Threshold): void {
    const { chance, importance } = this;
    const adjoint = this.#adjoint;
    const own = importance[node] as number;
    for (let count = 0; count < n; count++) {
      adjoint[count] = own;
    }
    adjoint[n] = 0;
    for (let index = children.length - 1; index >= 0; index--) {
      const child = children[index] as number;
      const met = chance[child] as number;
      let decisive = 0;
      for (let count = 0; count < n; count++) {
        const drop = (adjoint[count] as number) - (adjoint[count + 1] as number);
        decisive += (table[index * n + count] as number) * drop;
        adjoint[count] = (adjoint[count] as number) - drop * met;
      }
      importance[child] = decisive;
    }
  }

  /** @param spent - The replies of each organisation that earlier rules use up. It is updated. */
  #add(policy: ResolvedPolicy, spent: Map<string, number>): number {
    if (policy.kind === 'principal') {
      const need = (spent.get(policy.mspId) ?? 0) + 1;
      spent.set(policy.mspId, need);
      return this.#addLeaf([policy], need);
    }
    const { n } = policy;
    const rules = partsOf(policy);
    const lone = rules.filter(
      (rule): rule is Principal => rule.kind === 'principal' && !this.#repeated.has(rule.mspId),
    );
    if (n === 1 && lone.length === rules.length) {
      return this.#addLeaf(lone, 1);
    }
    const before = policy.kind === 'gate' && n > 1 ? undefined : new Map(spent);
    const children = rules.map((rule) => {
      const branch = before ? new Map(before) : spent;
      const child = this.#add(rule, branch);
      branch.forEach((count, mspId) => spent.set(mspId, Math.max(count, spent.get(mspId) ?? 0)));
      return child;
    });
    const table = new Float64Array((children.length + 1) * n).fill(1, 0, 1);
    this.#gates.push({ node: this.#nodes, n, children, table });
    return this.#nodes++;
  }

  #addLeaf(principals: readonly Principal[], need: number): number {
    const pool = this.pools.get(principals[0]?.mspId ?? '') ?? this.poolCount++;
    principals.forEach(({ mspId }) => this.pools.set(mspId, pool));
    this.leaves.push({ node: this.#nodes, pool, need });
    return this.#nodes++;
  }
}
