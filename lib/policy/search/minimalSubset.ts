import { acceptedSubset } from './acceptedSubset';
import { SearchSteps } from './searchSteps';
import { MAX_SEARCH_STEPS } from '../limits';
import type { Endorser, ResolvedPolicy } from '../policy';
import { satisfies } from '../evaluate/satisfies';
import { reachableSigners } from '../evaluate/signatory';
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
  const budget = new SearchSteps(MAX_SEARCH_STEPS);
  const signers = reachableSigners(policy, endorsers);
  let best = acceptedSubset(policy, signers, budget);
  if (best === undefined) return undefined;

  // Having an accepted subset only gets easier as the prefix grows, so bisection finds the shortest.
  let length = signers.length;
  for (let tooShort = -1; length - tooShort > 1;) {
    const middle = (tooShort + length) >> 1;
    const found = acceptedSubset(policy, signers.slice(0, middle), budget);
    if (found) [best, length] = [found, middle];
    else tooShort = middle;
  }

  // A signer may be spare only together with another, so each removal is a search of its own. The last is never spare.
  for (const signer of signers.slice(0, length - 1).reverse()) {
    if (budget.exhausted) break;
    if (best.includes(signer)) best = acceptedSubset(policy, best.toSpliced(best.indexOf(signer), 1), budget) ?? best;
  }

  const chosen = new Set(best);
  const asGiven = signers.filter((signer) => chosen.has(signer));
  return (satisfies(policy, asGiven) ? asGiven : best).map(({ endorser }) => endorser);
}
