import { LRUCache } from '../../bundled/lru';
import type { Principal, ResolvedPolicy } from '../../policy/policy';

/** A policy is analysed once for each object, so equal ones are shared. */
const shared = new LRUCache<string, ResolvedPolicy>({ max: 256 });

export function anyOrganization(mspIds: readonly string[]): ResolvedPolicy {
  return someOrganizations(1, mspIds);
}

export function everyOrganization(mspIds: readonly string[]): ResolvedPolicy {
  return someOrganizations(new Set(mspIds).size, mspIds);
}

export function someOrganizations(n: number, among: readonly string[]): ResolvedPolicy {
  const rules = [...new Set(among)].map((mspId): Principal => ({ kind: 'principal', mspId, role: 'member' }));
  return share({ kind: 'gate', n, rules });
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
  return only && policies.length === 1 ? only : share({ kind: 'combination', n, policies });
}

function share(policy: ResolvedPolicy): ResolvedPolicy {
  const key = JSON.stringify(policy);
  const known = shared.get(key) ?? policy;
  shared.set(key, known);
  return known;
}
