import { formatPrincipal, headingOf } from '../../policy/parse/formatPolicy';
import type { ResolvedPolicy } from '../../policy/policy';
import { partsOf } from '../../policy/tree';
import { printable } from '../../report/printable';
import type { Excerpt } from './excerpt';
import type { PolicyReport } from './policyReport';
import type { Verdict } from './verdict';

export function policyText({ text, tree, standardForm, peerStandardForm, verdict }: PolicyReport): string {
  const sections = [
    [text],
    tree.kind === 'implicitMeta' ? ["Give the channel's --organizations to see what this needs."] : treeLines(tree),
    standardForm && formLines('Standard form', standardForm),
    peerStandardForm && formLines('Standard form over peers', peerStandardForm),
    verdict && verdictLines(verdict),
  ];
  return sections
    .filter((lines) => lines !== undefined)
    .map((lines) => lines.map(printable).join('\n'))
    .join('\n\n');
}

function treeLines(policy: ResolvedPolicy, branch = '', indent = ''): string[] {
  if (policy.kind === 'principal') return [branch + formatPrincipal(policy)];
  const parts = partsOf(policy);
  const below = parts.flatMap((part, index) =>
    index < parts.length - 1
      ? treeLines(part, `${indent}├─ `, `${indent}│  `)
      : treeLines(part, `${indent}└─ `, `${indent}   `),
  );
  return [`${branch}${headingOf(policy).keyword} (${policy.n} of ${parts.length})`, ...below];
}

function formLines(title: string, { statements, complete, problem }: Excerpt): string[] {
  if (complete && statements.length === 0) return [`${title}: empty, as no set of signatures passes.`];
  const lines = statements.map((statement) => `  ${statement.join(' AND ') || 'no signature at all'}`);
  if (!complete) lines.push(`  ... ${problem ?? 'and more; raise --limit to see them'}`);
  return [`${title}, any one of:`, ...lines];
}

function verdictLines({ endorsers, passes, minimalSubset, missingOrganizations, ignored }: Verdict): string[] {
  const lines = [`${passes ? 'Passes' : 'Fails'}: ${list(endorsers)}`];
  if (minimalSubset && !passes) lines.push(`  Fabric would accept, in this order: ${list(minimalSubset)}`);
  else if (minimalSubset && minimalSubset.length < endorsers.length) lines.push(`  Enough: ${list(minimalSubset)}`);
  if (missingOrganizations.length > 0) lines.push(`  Too few endorsers of: ${list(missingOrganizations)}`);
  if (ignored.length > 0) lines.push(`  Not in the policy: ${list(ignored)}`);
  return lines;
}

function list(names: readonly string[]): string {
  return names.join(', ') || 'no endorsers';
}
