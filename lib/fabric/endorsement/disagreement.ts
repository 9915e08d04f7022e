import type { EndorsementError } from '../../core/endorsementError';
import { encode, sameBytes } from '../wire/bytes';
import { fingerprints } from '../wire/readWriteSet';
import type { Simulation } from '../wire/simulation';
import type { ErrorDetail } from '../wire/statusError';
import { detailOf } from './failures';
import type { Endorsed } from './proposalState';

/** Who agreed with whom, and in what they differ from the rest. It quotes no key and no value. */
export function disagreementIn({
  stories,
}: EndorsementError<Endorsed>): { summary: string; details: ErrorDetail[] } | undefined {
  const byDigest = new Map<string | undefined, Endorsed[]>();
  for (const { reply } of stories.filter((story) => story.type === 'replied')) {
    byDigest.set(reply.digest, [...(byDigest.get(reply.digest) ?? []), reply.value]);
  }
  const groups = [...byDigest.values()].sort((a, b) => b.length - a.length);
  const [[usual] = [], ...others] = groups;
  if (!usual || others.length === 0) {
    return undefined;
  }

  const odd = others
    .flat()
    .map(({ member, simulation }) => ({ member, parts: differences(usual.simulation, simulation) }));
  const camps = groups.map(
    (group) =>
      `[${group
        .map(({ member }) => member.label.address)
        .sort()
        .join(', ')}]`,
  );
  return {
    summary: `${list(odd.flatMap(({ parts }) => parts))} differ between ${camps.join(' and ')}`,
    details: odd.map(({ member, parts }) =>
      detailOf(
        member,
        `ProposalResponsePayloads do not match: its ${list(parts)} differ from those of ${usual.member.label.address}`,
      ),
    ),
  };
}

function differences(a: Simulation, b: Simulation): string[] {
  const [first, second] = [fingerprints(a.action.getResults_asU8()), fingerprints(b.action.getResults_asU8())];
  const bytesOf = (message: { serializeBinary(): Uint8Array } | undefined): Uint8Array =>
    message ? encode(message) : new Uint8Array();
  const same = {
    reads: first.reads === second.reads,
    writes: first.writes === second.writes,
    results: sameBytes(bytesOf(a.action.getResponse()), bytesOf(b.action.getResponse())),
    events: sameBytes(a.action.getEvents_asU8(), b.action.getEvents_asU8()),
    'chaincode versions': sameBytes(bytesOf(a.action.getChaincodeId()), bytesOf(b.action.getChaincodeId())),
  };
  const parts = Object.entries(same).flatMap(([part, isSame]) => (isSame ? [] : [part]));
  return parts.length > 0 ? parts : [sameBytes(a.payload, b.payload) ? 'key-level policies' : 'payloads'];
}

function list(parts: readonly string[]): string {
  return new Intl.ListFormat('en-GB').format(new Set(parts));
}
