import { acceptedSubset } from './acceptedSubset';
import { SearchSteps } from './searchSteps';
import { combinations, product, type Replayable } from './combinatorics';
import { groupBy } from '../groupBy';
import { MAX_STATEMENT_STEPS, STEPS_PER_STATEMENT } from '../limits';
import type { Combination, Gate, ResolvedPolicy } from '../policy';
import { PolicyError } from '../policyError';
import { admits } from '../roles';
import { satisfies } from '../evaluate/satisfies';
import { kindOf, type Signatory, signatoriesByPolicy } from '../evaluate/signatory';
import { counterOf } from '../evaluate/policyCounter';
import { areIndependent, partsOf } from '../tree';

/** Signatories that Fabric accepts in this order, and none of whose subsets it accepts in any. */
type Statement = readonly Signatory[];

/** For a statement, the less demanding ones that make it superfluous if they pass too. */
export type Weaken = (statement: Statement) => Statement[];

/** Every statement that the signatories can form, once each: signatories of one kind are not told apart. */
export function* statements(
  policy: ResolvedPolicy,
  signatories: readonly Signatory[],
  weaken: Weaken = () => [],
): Generator<Statement, void> {
  const steps = new SearchSteps(MAX_STATEMENT_STEPS);
  for (const statement of expand(policy, signatoriesByPolicy(signatories)(policy))()) {
    yield statement;
    steps.refund(STEPS_PER_STATEMENT);
  }

  function expand(part: ResolvedPolicy, pool: Statement): Replayable<Statement> {
    if (part.kind === 'principal') {
      const matching = pool.filter(({ role }) => admits(part, role));
      const singles = [...groupBy(matching, kindOf).values()].map((kind) => kind.slice(0, 1));
      return () => singles;
    }
    if (satisfies(part, [])) return () => [[]];
    if (!areIndependent(partsOf(part))) return () => (part.n > 1 ? trySubsets(part, pool) : unite(part, pool));
    const signatoriesOf = signatoriesByPolicy(pool);
    return multiply(
      part.n,
      partsOf(part).map((inner) => expand(inner, signatoriesOf(inner))),
    );
  }

  /** The statements of overlapping alternatives, less those that repeat or contain another. */
  function* unite(part: Gate | Combination, pool: Statement): Generator<Statement, void> {
    const signatoriesOf = signatoriesByPolicy(pool);
    const earlier: ResolvedPolicy[] = [];
    for (const inner of partsOf(part)) {
      const own = signatoriesOf(inner);
      steps.spend(own.length);
      if (steps.exhausted) giveUp();
      for (const statement of expand(inner, own)()) {
        if (!earlier.some((other) => accept(other, statement)) && isMinimal(part, statement)) yield statement;
      }
      earlier.push(inner);
    }
  }

  /** Where rules compete for signatures only Fabric's verdict can tell, so subsets are grown until they pass. */
  function* trySubsets(part: ResolvedPolicy, pool: Statement): Generator<Statement, void> {
    const sorted = [...groupBy(pool, kindOf).values()].flat();
    const chosen: Signatory[] = [];
    for (let next = 0; ;) {
      const signatory = sorted[next];
      if (signatory && accept(part, [...chosen, ...sorted.slice(next)])) {
        chosen.push(signatory);
        const accepted = accept(part, chosen);
        if (accepted === undefined) {
          next++;
          continue;
        }
        if (accepted.length === chosen.length && isMinimal(part, accepted)) yield [...accepted];
      }
      const dropped = chosen.pop();
      if (dropped === undefined) return;
      next = sorted.findLastIndex(({ mspId, role }) => mspId === dropped.mspId && role === dropped.role) + 1;
    }
  }

  function isMinimal(part: ResolvedPolicy, statement: Statement): boolean {
    if (statement.some((_, index) => accept(part, statement.toSpliced(index, 1)))) return false;
    return !weaken(statement).some((weaker) => accept(part, weaker));
  }

  function accept(part: ResolvedPolicy, candidates: Statement): Statement | undefined {
    if (counterOf(part).stepsFor(candidates) > steps.left) giveUp();
    const accepted = acceptedSubset(part, candidates, steps);
    return steps.exhausted ? giveUp() : accepted;
  }
}

function giveUp(): never {
  throw new PolicyError(
    `The policy's rules overlap too much to expand: the search stopped after ${MAX_STATEMENT_STEPS} steps`,
  );
}

/** The statements of `n` out of parts that share no organisation: the paper's distribution of AND over OR. */
function multiply(n: number, expansions: readonly Replayable<Statement>[]): Replayable<Statement> {
  const costly: Replayable<Statement>[] = [];
  let lacking = n;
  for (const expansion of expansions) {
    const [first] = expansion();
    if (first?.length === 0) lacking--;
    else if (first) costly.push(expansion);
  }
  return function* () {
    for (const chosen of combinations(costly, Math.max(lacking, 0))) {
      for (const parts of product(chosen)) yield parts.flat();
    }
  };
}
