import type { SearchSteps } from './searchSteps';
import { byOrganization } from '../groupBy';
import { lineUps } from './lineUps';
import { mightPass, type Supply } from './outlook';
import type { ResolvedPolicy } from '../policy';
import { satisfies } from '../evaluate/satisfies';
import type { Signatory } from '../evaluate/signatory';
import { counterOf } from '../evaluate/policyCounter';
import { principalsOf } from '../tree';

/**
 * Finds signatories that Fabric accepts, for a policy whose rules compete for signatures: branch and bound over the
 * line-up of each organisation, which is who of it signs and in what order. Gives up when the steps are used up.
 */
export function searchLineUps<S extends Signatory>(
  policy: ResolvedPolicy,
  signatories: readonly S[],
  steps: SearchSteps,
): readonly S[] | undefined {
  const principals = byOrganization(principalsOf(policy));
  const mentions = (mspId: string): number => principals.get(mspId)?.length ?? 0;
  // The most contested organisations decide the most, so they are settled first.
  const groups = [...byOrganization(signatories)].sort(([a], [b]) => mentions(b) - mentions(a));
  const supplies = new Map(groups.map(([mspId, group]) => [mspId, supplyOf(group, 0)]));
  const stepsEach = counterOf(policy).stepsFor(signatories);
  return mightPass(policy, supplies) ? settle(0, signatories) : undefined;

  /** Tries each line-up of one organisation, while those after it send everybody. */
  function settle(index: number, current: readonly S[]): readonly S[] | undefined {
    const [mspId, group] = groups[index] ?? [];
    if (mspId === undefined || group === undefined) return undefined;
    for (const lineUp of lineUps(group, principals.get(mspId) ?? [])) {
      steps.spend(stepsEach);
      if (steps.exhausted) return undefined;
      supplies.set(mspId, supplyOf(lineUp, lineUp.length));
      if (!mightPass(policy, supplies)) continue;
      const tried = withLineUp(current, mspId, lineUp);
      const found = satisfies(policy, tried) ? tried : settle(index + 1, tried);
      if (found) return found;
    }
    supplies.set(mspId, supplyOf(group, 0));
    return undefined;
  }
}

function supplyOf(signatories: readonly Signatory[], least: number): Supply {
  return { signatories, least, most: signatories.length };
}

/** Puts the line-up into the places that the organisation holds, and leaves out any places beyond it. */
function withLineUp<S extends Signatory>(signatories: readonly S[], mspId: string, lineUp: readonly S[]): S[] {
  let next = 0;
  return signatories
    .map((signatory) => (signatory.mspId === mspId ? lineUp[next++] : signatory))
    .filter((signatory) => signatory !== undefined);
}
