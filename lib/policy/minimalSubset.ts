import type { Endorser, ResolvedPolicy } from './policy';
import { searchSubset } from './searchSubset';
import { tallyOf } from './tally';

/**
 * Picks endorsers that Fabric accepts, in an order that it accepts, with none to spare. Returns undefined if no subset
 * passes in any order. Pass the best endorsers first: the result lies within the shortest prefix that can pass.
 *
 * Most policies take one pass over the endorsers. A search is needed only where the rules of an AND or OutOf compete for
 * an organisation's signatures. It stops branching after a million steps; what it returns then still passes, but may
 * not be minimal, and it may miss a passing subset of endorsers that fail as given.
 */
export function minimalSubset<E extends Endorser>(policy: ResolvedPolicy, endorsers: readonly E[]): E[] | undefined {
  const tally = tallyOf(policy);
  const counted = tally.minimalSubset(endorsers);
  // Counting errs only by being too generous, so its refusal is final.
  return tally.exact || counted === undefined ? counted : searchSubset(policy, endorsers);
}
