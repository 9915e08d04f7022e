import type { Difference } from '../clientEvents';
import { sameBytes } from '../wire/bytes';
import { ChaincodeAction } from '../wire/fieldNumbers';
import { fingerprints } from '../wire/readWriteSet';
import type { Simulation } from '../wire/simulation';
import type { ErrorDetail } from '../wire/statusError';
import type { Endorsed } from './proposalState';

/** Who differs from the leading reply and in what, and who agreed with whom. It quotes no key and no value. */
export function disagreementWith(
  lead: Endorsed | undefined,
  replies: readonly Endorsed[],
): { summary: string; details: ErrorDetail[]; differences: Difference[] } {
  const keyOf = ({ digest, plan }: Endorsed): string => `${digest} ${plan && 'terms' in plan ? plan.terms : ''}`;
  const others = lead ? replies.filter((reply) => keyOf(reply) !== keyOf(lead)) : [];
  if (!lead || others.length === 0) {
    return { summary: '', details: [], differences: [] };
  }
  const odd = others.map(({ peer, simulation }) => ({ peer, parts: compare(lead.simulation, simulation) }));
  const camps = [...new Set([lead, ...others].map(keyOf))].map((key) =>
    replies
      .flatMap((reply) => (keyOf(reply) === key ? reply.peer.advertised : []))
      .sort()
      .join(', '),
  );
  const differences = [...new Set(odd.flatMap(({ parts }) => parts))];
  return {
    differences,
    summary: `${list(differences)} differ between [${camps.join('] and [')}]`,
    details: odd.map(({ peer, parts }) => ({
      address: peer.advertised,
      mspId: peer.mspId,
      message: `ProposalResponsePayloads do not match: its ${list(parts)} differ from those of ${lead.peer.advertised}`,
    })),
  };
}

function compare(a: Simulation, b: Simulation): Difference[] {
  const { results, response, events, chaincodeId } = ChaincodeAction;
  const [first, second] = [fingerprints(a.action.message(results)), fingerprints(b.action.message(results))];
  const agreeOn = (field: number): boolean => sameBytes(a.action.bytes(field), b.action.bytes(field));
  const same = {
    reads: first.reads === second.reads,
    writes: first.writes === second.writes,
    results: agreeOn(response),
    events: agreeOn(events),
    'chaincode versions': agreeOn(chaincodeId),
  };
  const parts = Object.entries(same).flatMap(([part, isSame]) => (isSame ? [] : [part as Difference]));
  return parts.length > 0 ? parts : [sameBytes(a.payload, b.payload) ? 'key-level policies' : 'payloads'];
}

function list(parts: readonly string[]): string {
  return new Intl.ListFormat('en-GB').format(parts);
}
