import type { Combination, Gate, Principal, ResolvedPolicy } from './policy';

/** The rules of a gate, or the members of a combination. */
export function partsOf(policy: Gate | Combination): readonly ResolvedPolicy[] {
  return policy.kind === 'gate' ? policy.rules : policy.policies;
}

/** Every principal from left to right, repeats included. */
export function principalsOf(policy: ResolvedPolicy, found: Principal[] = []): Principal[] {
  if (policy.kind === 'principal') found.push(policy);
  else for (const part of partsOf(policy)) principalsOf(part, found);
  return found;
}

/** The MSP ids that the policy names, once each, in order of appearance. */
export function organizationsOf(policy: ResolvedPolicy): string[] {
  return [...new Set(principalsOf(policy).map(({ mspId }) => mspId))];
}

/** Whether no organisation occurs in more than one of these policies. */
export function areIndependent(policies: readonly ResolvedPolicy[]): boolean {
  return sharedOrganizations(policies).size === 0;
}

/** The organisations that occur in more than one of these policies. */
export function sharedOrganizations(policies: readonly ResolvedPolicy[]): Set<string> {
  const firstSeenIn = new Map<string, number>();
  const shared = new Set<string>();
  policies.forEach((policy, index) => {
    for (const { mspId } of principalsOf(policy)) {
      if (!firstSeenIn.has(mspId)) firstSeenIn.set(mspId, index);
      else if (firstSeenIn.get(mspId) !== index) shared.add(mspId);
    }
  });
  return shared;
}

/** The organisations that so many parts of the policy need that the rest are too few. */
export function neededOrganizations(policy: ResolvedPolicy): Set<string> {
  if (policy.kind === 'principal') {
    return new Set([policy.mspId]);
  }
  const parts = partsOf(policy);
  const counts = new Map<string, number>();
  for (const mspId of parts.flatMap((part) => [...neededOrganizations(part)])) {
    counts.set(mspId, (counts.get(mspId) ?? 0) + 1);
  }
  return new Set([...counts].filter(([, count]) => parts.length - count < policy.n).map(([mspId]) => mspId));
}
