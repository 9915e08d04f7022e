import { formatPrincipal } from '../../policy/parse/formatPolicy';
import { minimalSubset } from '../../policy/search/minimalSubset';
import type { Principal, ResolvedPolicy } from '../../policy/policy';
import { countsTowards, missingOrganizations } from '../../policy/search/principals';
import { roleNamed } from '../../policy/roles';
import { satisfies } from '../../policy/evaluate/satisfies';

export interface Verdict {
  readonly endorsers: readonly string[];
  /** Fabric's verdict on the endorsers as given. */
  readonly passes: boolean;
  /** Null if no subset passes in any order. */
  readonly minimalSubset: readonly string[] | null;
  readonly missingOrganizations: readonly string[];
  /** Those that match no principal, as a misspelt one does. */
  readonly ignored: readonly string[];
}

export function verdictOn(policy: ResolvedPolicy, names: readonly string[]): Verdict {
  const endorsers = names.map(endorserNamed);
  return {
    endorsers: endorsers.map(formatPrincipal),
    passes: satisfies(policy, endorsers),
    minimalSubset: minimalSubset(policy, endorsers)?.map(formatPrincipal) ?? null,
    missingOrganizations: missingOrganizations(policy, endorsers),
    ignored: endorsers.filter((endorser) => !countsTowards(policy, endorser)).map(formatPrincipal),
  };
}

/** An MSP id may hold dots, so the last part is a role only if it spells one. */
function endorserNamed(name: string): Principal {
  const dot = name.lastIndexOf('.');
  const role = dot > 0 ? roleNamed(name.slice(dot + 1)) : undefined;
  return { kind: 'principal', mspId: role ? name.slice(0, dot) : name, role: role ?? 'peer' };
}
