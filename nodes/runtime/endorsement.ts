import type { Outcome, Peer, PeerStory } from '../../lib/index';
import type { Endorsement, PeerName, Problem } from '../contract/messages';
import type { Endorsers } from '../network/network';

export type Labels = Pick<Endorsement, 'source' | 'strategy'>;

export function nameOf({ id, mspId }: Peer): PeerName {
  return { peer: id, mspId };
}

/** An outcome as plain data, without the request, which may hold transient data. */
export function toEndorsement(
  outcome: Outcome,
  { source, strategy }: Labels,
  network: Pick<Endorsers, 'resultOf' | 'overheadMs'>,
): Endorsement {
  const { asked } = outcome;
  const latencyMs = outcome.latencyMs + (network.overheadMs ?? 0);
  if (!outcome.ok) {
    const { reason, message, stories } = outcome.error;
    const peers = stories.map((story) => ({ ...nameOf(story.peer), message: tell(story) }));
    return { ok: false, source, strategy, latencyMs, asked, endorsers: [], error: { reason, message, peers } };
  }
  const { endorsements } = outcome;
  const endorsers = endorsements.map(({ peer }) => nameOf(peer));
  const result = endorsements[0] && network.resultOf(endorsements[0].reply.value);
  const endorsement = { ok: true, source, strategy, latencyMs, asked, endorsers };
  return result ? { ...endorsement, result } : endorsement;
}

/** A request that failed before any peer could be asked. */
export function unasked(error: Problem, labels: Labels): Endorsement {
  return { ok: false, ...labels, latencyMs: 0, asked: 0, endorsers: [], error };
}

function tell(story: PeerStory): string {
  if (story.type === 'failed') {
    return story.error.message;
  }
  return story.type === 'replied' ? 'Endorsed' : 'No reply yet';
}
