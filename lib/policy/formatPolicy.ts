import type { Combination, Gate, Policy, Principal, ResolvedPolicy } from './policy';
import { partsOf } from './tree';

const KEYWORDS = {
  gate: { any: 'OR', all: 'AND', some: 'OutOf' },
  combination: { any: 'AnyOf', all: 'AllOf', some: 'AtLeast' },
};

/**
 * Prints a policy on one line, in Fabric's syntax, for `parsePolicy` to read back. Fabric has no syntax for a
 * combination, which is printed with `AllOf`, `AnyOf` or `AtLeast`.
 */
export function formatPolicy(policy: Policy): string {
  if (policy.kind === 'implicitMeta') return `${policy.rule} ${policy.subPolicy}`;
  // Fabric wants a gate at the top.
  return policy.kind === 'principal' ? `OR(${formatPart(policy)})` : formatPart(policy);
}

/** A principal without its quotes: `Org1MSP.peer`. */
export function formatPrincipal({ mspId, role }: Principal): string {
  return `${mspId}.${role}`;
}

/** The word for a gate or combination, and its threshold unless the word implies it. */
export function headingOf(policy: Gate | Combination): { keyword: string; threshold?: number } {
  const { any, all, some } = KEYWORDS[policy.kind];
  const size = partsOf(policy).length;
  if (size > 0 && policy.n === 1) return { keyword: any };
  if (size > 0 && policy.n === size) return { keyword: all };
  return { keyword: some, threshold: policy.n };
}

function formatPart(policy: ResolvedPolicy): string {
  if (policy.kind === 'principal') return `'${formatPrincipal(policy)}'`;
  const { keyword, threshold } = headingOf(policy);
  const parts = partsOf(policy).map(formatPart);
  return `${keyword}(${(threshold === undefined ? parts : [threshold, ...parts]).join(', ')})`;
}
