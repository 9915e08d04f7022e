import { minimalSubset } from '../../policy/search/minimalSubset';
import { missingOrganizations } from '../../policy/search/principals';
import { EndorsementError, type FailureReason, type PeerStory } from '../../core/endorsementError';
import type { Peer } from '../../core/peer';
import { describeShortage } from './candidateIndex';
import { peersOf, type RequestProgress, suits } from './requestProgress';

const MAX_PEERS_IN_MESSAGE = 8;

/** Says why a request can no longer succeed, given the peers that were still left to ask. */
export function explainFailure<T, V>(progress: RequestProgress<T, V>, reserve: readonly Peer[]): EndorsementError<V> {
  const { groups, answers, pending } = progress;
  const policy = progress.policyOf(groups[0]);
  const usable = [
    ...groups.flatMap(({ replies }) => peersOf(replies)),
    ...pending,
    ...reserve.filter((peer) => suits(peer, groups[0])),
  ];
  const enough = minimalSubset(policy, usable) !== undefined;
  const missing = enough ? [] : missingOrganizations(policy, usable);
  const failures = answers.filter((answer) => answer.type === 'failed');
  const fail = (reason: FailureReason, message: string): EndorsementError<V> =>
    new EndorsementError(reason, message, { stories: storiesOf(progress), missingOrganizations: missing });

  const rejections = failures.filter(({ error }) => error.kind === 'rejected');
  if (rejections.length > 0) {
    return fail('rejected', `The request was rejected: ${list(rejections.map(describe))}`);
  }
  if (groups.length > 1 && enough) {
    const camps = groups.map(
      ({ replies }) =>
        `[${list(
          replies.map(({ peer }) => peer.id),
          ', ',
        )}]`,
    );
    return fail('disagreement', `Replies differ, and no group that agrees meets the policy: ${list(camps, ' vs ')}`);
  }
  if (failures.length === 0 && !enough) {
    return fail('unsatisfiable', describeShortage(policy, missing));
  }
  const silent = pending.map(({ id }) => `${id}: no reply yet`);
  return fail('unavailable', `Too few peers endorsed the request: ${list([...failures.map(describe), ...silent])}`);
}

export function storiesOf<T, V>({ answers, pending }: RequestProgress<T, V>): PeerStory<V>[] {
  return [...answers, ...pending.map((peer) => ({ type: 'pending' as const, peer }))];
}

function describe({ peer, error }: { readonly peer: Peer; readonly error: Error }): string {
  return `${peer.id}: ${error.message}`;
}

function list(items: readonly string[], separator = '; '): string {
  const hidden = items.length - MAX_PEERS_IN_MESSAGE;
  const shown = items.slice(0, MAX_PEERS_IN_MESSAGE).join(separator) || 'nobody was asked';
  return hidden > 0 ? `${shown} and ${hidden} more` : shown;
}
