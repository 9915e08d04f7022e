import type { SearchSteps } from './searchSteps';
import type { ResolvedPolicy } from '../policy';
import { satisfies } from '../evaluate/satisfies';
import { searchLineUps } from './searchLineUps';
import { type Signatory, signersByPolicy } from '../evaluate/signatory';
import { counterOf } from '../evaluate/policyCounter';
import { areIndependent, partsOf } from '../tree';

/**
 * Some of the signers, in an order that Fabric accepts. Once the budget is exhausted, undefined is no longer certain,
 * except that signers who pass as they are always give a result.
 */
export function acceptedSubset<S extends Signatory>(
  policy: ResolvedPolicy,
  signers: readonly S[],
  budget: SearchSteps,
): readonly S[] | undefined {
  const tally = counterOf(policy);
  budget.spend(tally.stepsFor(signers));
  const counted = tally.minimalSubset(signers);
  if (tally.exact || counted === undefined || policy.kind === 'principal') return counted;
  if (satisfies(policy, counted)) return counted;
  if (satisfies(policy, signers)) return signers;

  // Where the parts cannot get in each other's way, each is a smaller search of its own.
  const parts = partsOf(policy);
  if (policy.n > 1 && !areIndependent(parts)) return searchLineUps(policy, signers, budget);
  const signersOf = signersByPolicy(signers);
  const found: (readonly S[])[] = [];
  for (const part of parts) {
    const subset = acceptedSubset(part, signersOf(part), budget);
    if (subset && found.push(subset) === policy.n) return found.flat();
  }
  return undefined;
}
