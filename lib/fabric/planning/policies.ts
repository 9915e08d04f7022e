import { LRUCache } from '../../bundled/lru';
import type { Principal, ResolvedPolicy } from '../../policy/policy';
import { snapshotOf } from '../../policy/snapshot';

/** A policy is analysed once for each object, so equal ones are shared. Snapshots need no check for edits. */
const shared = new LRUCache<string, ResolvedPolicy>({ max: 256 });

export function anyOrganization(mspIds: readonly string[]): ResolvedPolicy {
  return someOrganizations(1, mspIds);
}

export function everyOrganization(mspIds: readonly string[]): ResolvedPolicy {
  return someOrganizations(new Set(mspIds).size, mspIds);
}

export function someOrganizations(n: number, among: readonly string[]): ResolvedPolicy {
  const mspIds = [...new Set(among)];
  const member = (mspId: string): Principal => ({ kind: 'principal', mspId, role: 'member' });
  return share(JSON.stringify([n, mspIds]), () => ({ kind: 'gate', n, rules: mspIds.map(member) }));
}

export function allOf(policies: readonly ResolvedPolicy[]): ResolvedPolicy {
  const distinct = [...new Map(policies.map((policy) => [JSON.stringify(policy), policy])).values()];
  return combine(distinct.length, distinct);
}

export function anyOf(policies: readonly ResolvedPolicy[]): ResolvedPolicy {
  return combine(1, policies);
}

function combine(n: number, policies: readonly ResolvedPolicy[]): ResolvedPolicy {
  const [only] = policies;
  const combination = { kind: 'combination', n, policies } as const;
  return only && policies.length === 1 ? snapshotOf(only) : share(JSON.stringify(combination), () => combination);
}

function share(key: string, make: () => ResolvedPolicy): ResolvedPolicy {
  let policy = shared.get(key);
  if (!policy) {
    shared.set(key, (policy = snapshotOf(make())));
  }
  return policy;
}
