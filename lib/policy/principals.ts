import { minimalSubset } from './minimalSubset';
import type { Endorser, Principal, ResolvedPolicy } from './policy';
import { roleOf, ROLES } from './roles';
import { tallyOf } from './tally';
import { byOrganization, partsOf, principalsOf, sharedOrganizations } from './tree';

/** Whether some principal of the policy matches the endorser. */
export function countsTowards(policy: ResolvedPolicy, endorser: Endorser): boolean {
  return tallyOf(policy).counts(endorser);
}

/** The MSP ids that the policy names, once each, in order of appearance. */
export function organizationsOf(policy: ResolvedPolicy): string[] {
  return [...new Set(principalsOf(policy).map(({ mspId }) => mspId))];
}

/**
 * The organisations with no or too few endorsers, in the parts of the policy that these endorsers cannot meet.
 * Empty if they can meet it, and also if nobody is lacking, as in `OutOf(2, 'A.peer')` with a peer of A.
 */
export function missingOrganizations(policy: ResolvedPolicy, endorsers: readonly Endorser[]): string[] {
  const present = byOrganization(endorsers);
  return [...new Set(missingFrom(policy))];

  function missingFrom(part: ResolvedPolicy): string[] {
    if (part.kind === 'principal') return isShort([part], present.get(part.mspId)) ? [part.mspId] : [];
    if (minimalSubset(part, endorsers)) return [];
    if (part.kind === 'gate' && part.n > 1) {
      // Rules that compete for scarce signatures can each pass alone, so they must be judged together.
      const short = [...byOrganization(principalsOf(part))]
        .filter(([mspId, principals]) => isShort(principals, present.get(mspId)))
        .map(([mspId]) => mspId);
      const shared = sharedOrganizations(part.rules);
      if (short.some((mspId) => shared.has(mspId))) return short;
    }
    return partsOf(part).flatMap(missingFrom);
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
