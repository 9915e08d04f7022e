import type { Combination, Gate, Policy, Principal, ResolvedPolicy } from '../policy';
import { printable, spelledOut } from '../policyError';
import { QUOTE } from './scanner';
import { partsOf } from '../tree';

const QUOTES = new RegExp(QUOTE, 'g');

const KEYWORDS = {
  gate: { any: 'OR', all: 'AND', some: 'OutOf' },
  combination: { any: 'AnyOf', all: 'AllOf', some: 'AtLeast' },
};

/**
 * Prints a policy on one line, in Fabric's syntax, for `parsePolicy` to read back. Fabric has no syntax for a
 * combination, which is printed with `AllOf`, `AnyOf` or `AtLeast`.
 *
 * The JSON form can hold what the text cannot, such as a blank in an MSP id or a gate with no rules. The text of such a
 * policy is for people, and `parsePolicy` refuses it; `policyToJson` keeps it all.
 */
export function formatPolicy(policy: Policy): string {
  if (policy.kind === 'implicitMeta') return `${policy.rule} ${printable(policy.subPolicy)}`;
  // Fabric wants a gate at the top.
  return policy.kind === 'principal' ? `OR(${formatPart(policy)})` : formatPart(policy);
}

/** A principal without its quotes: `Org1MSP.peer`. No MSP id can end the quotes and pass for further rules. */
export function formatPrincipal({ mspId, role }: Principal): string {
  return `${printable(mspId).replace(QUOTES, spelledOut)}.${role}`;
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
