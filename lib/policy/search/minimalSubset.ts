import { acceptedSubset } from './acceptedSubset';
import { SearchSteps } from './searchSteps';
import { MAX_SEARCH_STEPS } from '../limits';
import type { Endorser, ResolvedPolicy } from '../policy';
import { satisfies } from '../evaluate/satisfies';
import { reachableSignatories } from '../evaluate/signatory';
import { counterOf } from '../evaluate/policyCounter';

/**
 * Picks endorsers that Fabric accepts, in an order that it accepts, with none to spare. Returns undefined if no subset
 * passes in any order. Pass the best endorsers first: the result lies within the shortest prefix that can pass.
 *
 * Most policies take one pass over the endorsers. A search is needed only where the rules of an AND or OutOf compete for
 * an organisation's signatures. It stops after a million steps; what it returns then still passes, but may not be
 * minimal, and it may miss a passing subset of endorsers that fail as given.
 *
 * @example
 * const policy = parsePolicy("AND(OR(AND('A.peer', 'B.peer'), 'C.peer'), 'A.peer')");
 * minimalSubset(resolvePolicy(policy, []), [{ mspId: 'A' }, { mspId: 'B' }, { mspId: 'C' }]); // A and C; all three fail
 */
export function minimalSubset<E extends Endorser>(policy: ResolvedPolicy, endorsers: readonly E[]): E[] | undefined {
  const counter = counterOf(policy);
  const counted = counter.minimalSubset(endorsers);
  // Counting errs only by being too generous: its refusal is final, and its choice is the best if Fabric agrees.
  if (counter.exact || counted === undefined || satisfies(policy, counted)) return counted;
  return searched(policy, endorsers);
}

function searched<E extends Endorser>(policy: ResolvedPolicy, endorsers: readonly E[]): E[] | undefined {
  const steps = new SearchSteps(MAX_SEARCH_STEPS);
  const signatories = reachableSignatories(policy, endorsers);
  let best = acceptedSubset(policy, signatories, steps);
  if (best === undefined) return undefined;

  // Having an accepted subset only gets easier as the prefix grows, so bisection finds the shortest.
  let length = signatories.length;
  for (let tooShort = -1; length - tooShort > 1;) {
    const middle = (tooShort + length) >> 1;
    const found = acceptedSubset(policy, signatories.slice(0, middle), steps);
    if (found) [best, length] = [found, middle];
    else tooShort = middle;
  }

  // A signatory may be needless only together with another, so each removal is its own search. The last is needed.
  for (const signatory of signatories.slice(0, length - 1).reverse()) {
    if (steps.exhausted) break;
    if (best.includes(signatory))
      best = acceptedSubset(policy, best.toSpliced(best.indexOf(signatory), 1), steps) ?? best;
  }

  const chosen = new Set(best);
  const asGiven = signatories.filter((signatory) => chosen.has(signatory));
  return (satisfies(policy, asGiven) ? asGiven : best).map(({ endorser }) => endorser);
}
