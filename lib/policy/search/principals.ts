import { acceptedSubset } from './acceptedSubset';
import { SearchSteps } from './searchSteps';
import { byOrganization } from '../groupBy';
import { MAX_SEARCH_STEPS } from '../limits';
import type { Endorser, Principal, ResolvedPolicy } from '../policy';
import { roleOf, ROLES } from '../roles';
import { reachableSignatories, signatoriesByPolicy } from '../evaluate/signatory';
import { counterOf } from '../evaluate/policyCounter';
import { organizationsOf, partsOf, principalsOf, sharedOrganizations } from '../tree';

/** Whether some principal of the policy matches the endorser. */
export function countsTowards(policy: ResolvedPolicy, endorser: Endorser): boolean {
  return counterOf(policy).counts(endorser);
}

/**
 * The organisations with no or too few endorsers, in the parts of the policy that these endorsers cannot meet.
 * Empty if they can meet it, and also if nobody is lacking, as in `OutOf(2, 'A.peer')` with a peer of A.
 */
export function missingOrganizations(policy: ResolvedPolicy, endorsers: readonly Endorser[]): string[] {
  const present = byOrganization(endorsers);
  const signatoriesOf = signatoriesByPolicy(reachableSignatories(policy, endorsers));
  // One limit for all the parts, of which there can be thousands.
  const steps = new SearchSteps(MAX_SEARCH_STEPS);
  return [...new Set(missingFrom(policy))];

  function missingFrom(part: ResolvedPolicy): string[] {
    if (part.kind === 'principal') return isShort([part], present.get(part.mspId)) ? [part.mspId] : [];
    if (acceptedSubset(part, signatoriesOf(part), steps)) return [];
    if (part.kind === 'combination' || part.n <= 1) return partsOf(part).flatMap(missingFrom);
    // Rules that compete for scarce signatures can each pass alone, so they must be judged together.
    const principals = byOrganization(principalsOf(part));
    const isScarce = (mspId: string): boolean => isShort(principals.get(mspId) ?? [], present.get(mspId));
    const contested = new Set([...sharedOrganizations(part.rules)].filter(isScarce));
    return part.rules.flatMap((rule) => {
      const named = organizationsOf(rule);
      if (!named.some((mspId) => contested.has(mspId))) return missingFrom(rule);
      return named.filter((mspId) => contested.has(mspId) || isScarce(mspId));
    });
  }
}

/** Whether one organisation's endorsers are too few to give each of these principals its own. */
function isShort(principals: readonly Principal[], endorsers: readonly Endorser[] = []): boolean {
  if (endorsers.length < principals.length) return true;
  return ROLES.some(
    (role) =>
      role !== 'member' &&
      endorsers.filter((endorser) => roleOf(endorser) === role).length <
        principals.filter((principal) => principal.role === role).length,
  );
}
