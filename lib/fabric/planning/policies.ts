import type { Gate, Principal, ResolvedPolicy } from '../../policy/policy';
import { BoundedMap } from '../boundedMap';

/** A policy is analysed once for each object, so equal ones are shared. */
const gates = new BoundedMap<string, Gate>(256);

export function anyOrganization(mspIds: readonly string[]): Gate {
  return someOrganizations(1, mspIds);
}

export function everyOrganization(mspIds: readonly string[]): Gate {
  return someOrganizations(new Set(mspIds).size, mspIds);
}

export function someOrganizations(n: number, among: readonly string[]): Gate {
  const mspIds = [...new Set(among)];
  const key = JSON.stringify([n, mspIds]);
  let gate = gates.get(key);
  if (!gate) {
    gate = { kind: 'gate', n, rules: mspIds.map((mspId): Principal => ({ kind: 'principal', mspId, role: 'member' })) };
    gates.set(key, gate);
  }
  return gate;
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
  return only && policies.length === 1 ? only : { kind: 'combination', n, policies };
}
