import type { SearchSteps } from './searchSteps';
import type { ResolvedPolicy } from '../policy';
import { satisfies } from '../evaluate/satisfies';
import { searchLineUps } from './searchLineUps';
import { type Signatory, signatoriesByPolicy } from '../evaluate/signatory';
import { counterOf } from '../evaluate/policyCounter';
import { areIndependent, partsOf } from '../tree';

/**
 * Some of the signatories, in an order that Fabric accepts. Once the steps are used up, undefined is no longer certain,
 * except that signatories who pass as they are always give a result.
 */
export function acceptedSubset<S extends Signatory>(
  policy: ResolvedPolicy,
  signatories: readonly S[],
  steps: SearchSteps,
): readonly S[] | undefined {
  const counter = counterOf(policy);
  steps.spend(counter.stepsFor(signatories));
  const counted = counter.minimalSubset(signatories);
  if (counter.exact || counted === undefined || policy.kind === 'principal') return counted;
  if (satisfies(policy, counted)) return counted;
  if (satisfies(policy, signatories)) return signatories;

  // Where the parts cannot get in each other's way, each is a smaller search of its own.
  const parts = partsOf(policy);
  if (policy.n > 1 && !areIndependent(parts)) return searchLineUps(policy, signatories, steps);
  const signatoriesOf = signatoriesByPolicy(signatories);
  const found: (readonly S[])[] = [];
  for (const part of parts) {
    const subset = acceptedSubset(part, signatoriesOf(part), steps);
    if (subset && found.push(subset) === policy.n) return found.flat();
  }
  return undefined;
}
