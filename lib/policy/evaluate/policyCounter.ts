import type { Endorser, Gate, ResolvedPolicy, Role } from '../policy';
import { admits, roleOf, ROLES } from '../roles';
import { kindOf } from './signatory';
import { snapshotOf } from '../snapshot';
import { areIndependent, partsOf } from '../tree';

/** A rule of the policy, and how far it is from passing. */
interface Counter {
  readonly parent: Counter | undefined;
  /** What `lacking` is with no endorsers. */
  initial: number;
  /** Passing parts, or for a principal signatures, still needed. Zero or less once the rule passes. */
  lacking: number;
}

/** The principals that one kind of endorser matches. */
type Matches = readonly Counter[];

/**
 * Evaluates a policy by counting, one endorser at a time. This is Fabric's verdict as long as no two rules compete
 * for a signature, which `exact` tells; more endorsers then never hurt, and their order does not matter.
 */
export class PolicyCounter {
  /** Whether counting gives Fabric's verdict. If not, it may pass endorsers that Fabric refuses. */
  readonly exact: boolean;
  readonly #counters: Counter[] = [];
  readonly #matches = new Map<string, Partial<Record<Role, Counter[]>>>();
  readonly #root: Counter;

  constructor(policy: ResolvedPolicy) {
    this.#root = this.#build(policy, undefined, 1);
    for (const counter of this.#counters) counter.initial = counter.lacking;
    this.exact = !hasRivals(policy);
  }

  /** Whether some principal matches the endorser. */
  counts(endorser: Endorser): boolean {
    return this.#matchesOf(endorser) !== undefined;
  }

  /** What evaluating these endorsers costs at most: a step for each rule, and for each principal an endorser matches. */
  stepsFor(endorsers: readonly Endorser[]): number {
    return endorsers.reduce(
      (steps, endorser) => steps + (this.#matchesOf(endorser)?.length ?? 1),
      this.#counters.length,
    );
  }

  /** A minimal passing subset of the shortest passing prefix, by counting. */
  minimalSubset<E extends Endorser>(endorsers: readonly E[]): E[] | undefined {
    const root = this.#root;
    if (root.initial <= 0) return [];
    for (const counter of this.#counters) counter.lacking = counter.initial;

    let taken: E[] | undefined;
    for (const endorser of endorsers) {
      const matches = this.#matchesOf(endorser);
      if (!matches?.some(isLacking)) continue;
      for (const counter of matches) raise(counter);
      if (taken) taken.push(endorser);
      else taken = [endorser];
      if (root.lacking <= 0) return taken.length === 1 ? taken : this.#withoutSurplus(taken);
    }
    return undefined;
  }

  /** Drops each endorser that the others can do without, the latest first. */
  #withoutSurplus<E extends Endorser>(taken: E[]): E[] {
    const needed = taken.reverse().filter((endorser) => {
      const matches = this.#matchesOf(endorser) ?? [];
      for (const counter of matches) lower(counter);
      if (this.#root.lacking <= 0) return false;
      for (const counter of matches) raise(counter);
      return true;
    });
    return needed.reverse();
  }

  #matchesOf(endorser: Endorser): Matches | undefined {
    return this.#matches.get(endorser.mspId)?.[roleOf(endorser)];
  }

  /** @param occurrence 2 for the second of two equal principals in a gate, which needs its own signature, and so on. */
  #build(policy: ResolvedPolicy, parent: Counter | undefined, occurrence: number): Counter {
    const counter = { parent, initial: 0, lacking: policy.kind === 'principal' ? occurrence : policy.n };
    this.#counters.push(counter);
    if (policy.kind === 'principal') {
      const byRole = this.#matches.get(policy.mspId) ?? {};
      this.#matches.set(policy.mspId, byRole);
      for (const role of ROLES) if (admits(policy, role)) (byRole[role] ??= []).push(counter);
      return counter;
    }
    if (counter.lacking <= 0) raise(parent);
    const occurrences = new Map<string, number>();
    for (const part of partsOf(policy)) {
      const name = policy.kind === 'gate' && part.kind === 'principal' ? kindOf(part) : undefined;
      const earlier = name === undefined ? 0 : (occurrences.get(name) ?? 0);
      if (name !== undefined) occurrences.set(name, earlier + 1);
      this.#build(part, counter, earlier + 1);
    }
    return counter;
  }
}

const policyCounters = new WeakMap<ResolvedPolicy, PolicyCounter>();

/** The policy's counter, built on first use and again after an edit. */
export function counterOf(policy: ResolvedPolicy): PolicyCounter {
  const snapshot = snapshotOf(policy);
  let policyCounter = policyCounters.get(snapshot);
  if (policyCounter === undefined) {
    policyCounter = new PolicyCounter(snapshot);
    policyCounters.set(snapshot, policyCounter);
  }
  return policyCounter;
}

function isLacking(counter: Counter): boolean {
  return counter.lacking > 0;
}

function raise(counter: Counter | undefined): void {
  while (counter && --counter.lacking === 0) counter = counter.parent;
}

function lower(counter: Counter | undefined): void {
  while (counter && counter.lacking++ === 0) counter = counter.parent;
}

/**
 * Whether one rule can spend a signature that another needs. The rules of an OR are no rivals, because one spends
 * only by passing, and that settles the gate. Nor are equal principals side by side, which are simply counted.
 */
function hasRivals(policy: ResolvedPolicy): boolean {
  if (policy.kind === 'principal') return false;
  if (policy.kind === 'gate' && policy.n > 1 && !areIndependent(distinctRules(policy))) return true;
  return partsOf(policy).some(hasRivals);
}

function distinctRules({ rules }: Gate): ResolvedPolicy[] {
  const byName = new Map(rules.map((rule, index) => [rule.kind === 'principal' ? kindOf(rule) : index, rule]));
  return [...byName.values()];
}
