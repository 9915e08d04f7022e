import { byOrganization } from '../groupBy';
import type { Endorser, ResolvedPolicy, Role } from '../policy';
import { admits, roleOf } from '../roles';
import { organizationsOf, principalsOf } from '../tree';

/** One identity with its role spelled out. Searches tell signatories apart by object identity. */
export interface Signatory {
  readonly mspId: string;
  readonly role: Role;
}

/** Equal for signatories that no policy can tell apart. */
export function kindOf(endorser: Endorser): string {
  return `${endorser.mspId}.${roleOf(endorser)}`;
}

/** A signatory for each endorser that a principal could reach: not for one with enough of its kind before it. */
export function reachableSignatories<E extends Endorser>(
  policy: ResolvedPolicy,
  endorsers: readonly E[],
): (Signatory & { readonly endorser: E })[] {
  const principals = byOrganization(principalsOf(policy));
  const room = new Map<string, number>();
  return endorsers
    .map((endorser) => ({ mspId: endorser.mspId, role: roleOf(endorser), endorser }))
    .filter((signatory) => {
      const kind = kindOf(signatory);
      const left =
        room.get(kind) ?? principals.get(signatory.mspId)?.filter((each) => admits(each, signatory.role)).length;
      room.set(kind, (left ?? 0) - 1);
      return left !== undefined && left > 0;
    });
}

/** Returns a function that gives those of the signatories whose organisation a policy names. */
export function signatoriesByPolicy<S extends Signatory>(signatories: readonly S[]): (policy: ResolvedPolicy) => S[] {
  const groups = byOrganization(signatories);
  return (policy) => organizationsOf(policy).flatMap((mspId) => groups.get(mspId) ?? []);
}
