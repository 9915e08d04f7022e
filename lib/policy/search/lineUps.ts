import { groupBy } from '../groupBy';
import type { Principal } from '../policy';
import type { Signatory } from '../evaluate/signatory';

/** Each sequence of one organisation's signers that its principals could tell apart, the most promising first. */
export function* lineUps<S extends Signatory>(signers: readonly S[], principals: readonly Principal[]): Generator<S[]> {
  if (!shareRole(signers)) yield inOrderOf(principals, signers);
  yield* sequences(signers, principals.length);
}

/** A signer for each principal in turn, where `member` gets only those whom no other role wants. */
function inOrderOf<S extends Signatory>(principals: readonly Principal[], signers: readonly S[]): S[] {
  const byRole = groupBy(signers, ({ role }) => role);
  const reserved = principals.map(({ role }) => byRole.get(role)?.shift());
  const spare = [...byRole.values()].flat();
  return principals
    .map(({ role }, index) => reserved[index] ?? (role === 'member' ? spare.shift() : undefined))
    .filter((signer) => signer !== undefined);
}

/** Each sequence of up to `room` signers that differs in its roles, earlier signers and longer sequences first. */
function* sequences<S extends Signatory>(signers: readonly S[], room: number): Generator<S[]> {
  if (shareRole(signers)) {
    for (let length = Math.min(room, signers.length); length >= 0; length--) yield signers.slice(0, length);
    return;
  }
  for (const [index, signer] of room > 0 ? signers.entries() : []) {
    if (signers.findIndex(({ role }) => role === signer.role) < index) continue;
    for (const rest of sequences(signers.toSpliced(index, 1), room - 1)) yield [signer, ...rest];
  }
  yield [];
}

function shareRole(signers: readonly Signatory[]): boolean {
  return signers.every(({ role }) => role === signers[0]?.role);
}
