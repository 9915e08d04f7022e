import { groupBy } from '../groupBy';
import type { Endorser, Gate, Principal } from '../policy';
import { PolicyError } from '../policyError';

/** The policy that any `count` of these peers meet, whatever their organisations. */
export function anyPeers(count: number, peers: readonly Endorser[]): Gate {
  if (!Number.isInteger(count) || count < 1) {
    throw new PolicyError(`A number of peers as the policy must be a whole number from 1, not ${count}`);
  }
  const rules = [...groupBy(peers, ({ mspId }) => mspId).values()]
    .flatMap((members) => members.slice(0, count))
    .map(({ mspId }): Principal => ({ kind: 'principal', mspId, role: 'member' }));
  return { kind: 'gate', n: count, rules };
}
