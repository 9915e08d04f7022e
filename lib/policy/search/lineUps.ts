import { groupBy } from '../groupBy';
import type { Principal } from '../policy';
import type { Signatory } from '../evaluate/signatory';

/** Each sequence of one organisation's signatories that its principals could tell apart, the most promising first. */
export function* lineUps<S extends Signatory>(
  signatories: readonly S[],
  principals: readonly Principal[],
): Generator<S[]> {
  if (!shareRole(signatories)) yield inOrderOf(principals, signatories);
  yield* sequences(signatories, principals.length);
}

/** A signatory for each principal in turn, where `member` gets only those whom no other role wants. */
function inOrderOf<S extends Signatory>(principals: readonly Principal[], signatories: readonly S[]): S[] {
  const byRole = groupBy(signatories, ({ role }) => role);
  const reserved = principals.map(({ role }) => byRole.get(role)?.shift());
  const unreserved = [...byRole.values()].flat();
  return principals
    .map(({ role }, index) => reserved[index] ?? (role === 'member' ? unreserved.shift() : undefined))
    .filter((signatory) => signatory !== undefined);
}

/** Each sequence of up to `room` signatories that differs in its roles, earlier ones and longer sequences first. */
function* sequences<S extends Signatory>(signatories: readonly S[], room: number): Generator<S[]> {
  if (shareRole(signatories)) {
    for (let length = Math.min(room, signatories.length); length >= 0; length--) yield signatories.slice(0, length);
    return;
  }
  for (const [index, signatory] of room > 0 ? signatories.entries() : []) {
    if (signatories.findIndex(({ role }) => role === signatory.role) < index) continue;
    for (const rest of sequences(signatories.toSpliced(index, 1), room - 1)) yield [signatory, ...rest];
  }
  yield [];
}

function shareRole(signatories: readonly Signatory[]): boolean {
  return signatories.every(({ role }) => role === signatories[0]?.role);
}
