import { combinations, product } from './combinatorics';
import { byOrganization, groupBy } from '../groupBy';
import type { Endorser, Principal, ResolvedPolicy } from '../policy';
import { kindOf, reachableSignatories, type Signatory } from '../evaluate/signatory';
import { statements } from './statements';
import { principalsOf } from '../tree';

/**
 * The policy as an OR of ANDs of organisations (the paper's Proposition 1). Yields each AND, or statement: principals
 * whose signatures Fabric accepts in this order, with none to spare. A principal listed twice needs two identities.
 * A policy that nothing meets has no statement, and one that needs no signature has a single, empty one.
 *
 * There can be exponentially many statements, so each is worked out only when it is read.
 *
 * @example
 * const [first, second] = standardForm(resolvePolicy(parsePolicy('MAJORITY Endorsement'), mspIds));
 *
 * @throws {PolicyError} while reading, if rules overlap so much that the search runs out of steps.
 */
export function* standardForm(policy: ResolvedPolicy): Generator<Principal[], void> {
  const principals = principalsOf(policy);
  const members = byOrganization(principals.filter(({ role }) => role === 'member'));
  // One identity for each principal, and in each role enough besides to feed the `member` principals.
  const signatories = [...groupBy(principals, kindOf).values()].flatMap((kind) => {
    const { mspId, role } = kind[0];
    const length = kind.length + (role === 'member' ? 0 : (members.get(mspId)?.length ?? 0));
    return Array.from({ length }, (): Signatory => ({ mspId, role }));
  });
  const withAnyMember = (statement: readonly Signatory[]): Signatory[][] =>
    statement.flatMap(({ mspId, role }, index) =>
      role !== 'member' && members.has(mspId) ? [statement.with(index, { mspId, role: 'member' })] : [],
    );
  for (const statement of statements(policy, signatories, withAnyMember)) {
    yield statement.map(({ mspId, role }) => ({ kind: 'principal', mspId, role }));
  }
}

/**
 * The policy as an OR of ANDs of these peers (the paper's Proposition 2). Yields each set of them that Fabric accepts
 * with none to spare, once, in an order that it accepts. Each is worked out only when it is read.
 *
 * @throws {PolicyError} as `standardForm` does.
 */
export function* peerStandardForm<E extends Endorser>(
  policy: ResolvedPolicy,
  peers: readonly E[],
): Generator<E[], void> {
  const peersByKind = groupBy(peers, kindOf);
  for (const statement of statements(policy, reachableSignatories(policy, peers))) {
    const choices = [...groupBy(statement, kindOf)].map(
      ([kind, { length }]) =>
        () =>
          combinations(peersByKind.get(kind) ?? [], length),
    );
    for (const choice of product(choices)) {
      const chosen = groupBy(choice.flat(), kindOf);
      yield statement.map((signatory) => chosen.get(kindOf(signatory))?.shift() as E);
    }
  }
}
