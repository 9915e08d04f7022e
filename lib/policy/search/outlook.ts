import type { Principal, ResolvedPolicy, Role } from '../policy';
import { admits } from '../roles';
import { partsOf } from '../tree';

/** What is known of one organisation's unspent signatures: between `least` and `most`, in some of these roles. */
export interface Supply {
  readonly signatories: readonly { readonly role: Role }[];
  least: number;
  most: number;
}

type Outlook = 'passes' | 'fails' | 'open';

/** A supply as it was before a principal drew on it. */
interface Draw {
  readonly supply: Supply;
  readonly least: number;
  readonly most: number;
}

/**
 * Runs Fabric's evaluation on ranges instead of signatures. False means that no choice within the ranges passes;
 * true promises nothing. The supplies are left as they were.
 */
export function mightPass(policy: ResolvedPolicy, supplies: ReadonlyMap<string, Supply>): boolean {
  const draws: Draw[] = [];
  const result = outlookOf(policy, true);
  undo(0);
  return result !== 'fails';

  /** @param vital whether the gate above fails without this rule, so that only its passing need be followed. */
  function outlookOf(rule: ResolvedPolicy, vital: boolean): Outlook {
    if (rule.kind === 'principal') return draw(rule, vital);
    const start = draws.length;
    const parts = partsOf(rule);
    let certain = 0;
    let possible = 0;
    for (const part of parts) {
      const outlook = outlookOf(part, rule.n >= parts.length);
      if (outlook === 'passes') certain++;
      if (outlook !== 'fails') possible++;
      if (rule.kind === 'combination') undo(start);
    }
    if (certain >= rule.n) return 'passes';
    if (possible < rule.n) {
      undo(start);
      return 'fails';
    }
    // The gate may yet fail and hand its signatures back.
    if (!vital) for (const { supply, most } of draws.slice(start)) supply.most = Math.max(supply.most, most);
    return 'open';
  }

  function draw(principal: Principal, vital: boolean): Outlook {
    const supply = supplies.get(principal.mspId);
    if (!supply?.most || !supply.signatories.some(({ role }) => admits(principal, role))) return 'fails';
    const { least, most } = supply;
    const takesAny = supply.signatories.every(({ role }) => admits(principal, role));
    draws.push({ supply, least, most });
    supply.least = Math.max(least - 1, 0);
    if (takesAny || vital) supply.most--;
    return takesAny && least > 0 ? 'passes' : 'open';
  }

  function undo(keep: number): void {
    while (draws.length > keep) {
      const last = draws.pop();
      if (last === undefined) return;
      last.supply.least = last.least;
      last.supply.most = last.most;
    }
  }
}
