import type { Policy, ResolvedPolicy } from './policy';
import { partsOf } from './tree';

/** The latest snapshot of each policy. That of a snapshot is itself. */
const snapshots = new WeakMap<Policy, Policy>();

/**
 * The policy as it is now, in an object that stays the same until the policy is edited. Callers own their policies and
 * may edit them, so what is worked out from one is kept by its snapshot. Nothing may edit a snapshot.
 */
export function snapshotOf<P extends Policy>(policy: P): P {
  let snapshot = snapshots.get(policy);
  if (snapshot === undefined || !areEqual(snapshot, policy)) {
    snapshot = clone(policy);
    snapshots.set(policy, snapshot).set(snapshot, snapshot);
  }
  return snapshot as P;
}

function clone<P extends Policy>(policy: P): P {
  if (snapshots.get(policy) === policy) return policy;
  if (policy.kind === 'gate') return { ...policy, rules: policy.rules.map(clone) };
  if (policy.kind === 'combination') return { ...policy, policies: policy.policies.map(clone) };
  return { ...policy };
}

function areEqual(a: Policy, b: Policy): boolean {
  if (a === b) return true;
  if (a.kind === 'principal') return b.kind === a.kind && a.mspId === b.mspId && a.role === b.role;
  if (a.kind === 'implicitMeta') return b.kind === a.kind && a.rule === b.rule && a.subPolicy === b.subPolicy;
  if (b.kind !== a.kind || a.n !== b.n) return false;
  const [parts, others] = [partsOf(a), partsOf(b)];
  return parts.length === others.length && parts.every((part, at) => areEqual(part, others[at] as ResolvedPolicy));
}
