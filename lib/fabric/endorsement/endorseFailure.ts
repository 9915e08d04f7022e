import { status } from '@grpc/grpc-js';
import type { EndorsementError } from '../../core/endorsementError';
import type { Home } from '../../core/request';
import { minimalSubset } from '../../policy/search/minimalSubset';
import type { ChannelPeer } from '../channel/channelPeer';
import { type ErrorDetail, isServiceError, StatusError } from '../wire/statusError';
import { disagreementWith } from './disagreement';
import type { Endorsed, ProposalState } from './proposalState';

export const NO_COMBINATION = 'no combination of peers can be derived which satisfy the endorsement policy';
const SEE_DETAILS = 'see attached details for more info';

/** Why an endorsement failed, in the Gateway's code, sentence and details. */
export function endorseFailure(state: ProposalState, error: EndorsementError<Endorsed>, home: Home | 'named'): Error {
  const isHome = ({ mspId }: { mspId: string }): boolean => home !== 'named' && mspId === home.mspId;
  const failures = failuresIn(state, error);
  const replies = error.stories.flatMap((story) => (story.type === 'replied' ? story.reply.value : []));
  const lead = replies.find(({ peer }) => isHome(peer));
  if (home !== 'named' && !lead && (failures.some(isHome) || (failures.length > 0 && replies.length === 0))) {
    const details = failures.some(isHome) ? failures.filter(isHome) : failures;
    return new StatusError(status.ABORTED, `failed to endorse transaction, ${SEE_DETAILS}`, details);
  }

  const first = lead ?? replies[0];
  const unplanned = first && planFailure(state, first);
  if (unplanned) {
    return unplanned;
  }
  const { summary, details: odd } = disagreementWith(first, replies);
  const details = [...odd, ...failures];
  if (details.length === 0) {
    return new StatusError(status.FAILED_PRECONDITION, `${NO_COMBINATION}: ${error.message}`);
  }
  // The Gateway asks a second peer of its own organisation only where the policy needs two.
  const foreign = details.filter((detail) => !isHome(detail));
  const message = `failed to collect enough transaction endorsements, ${SEE_DETAILS}${summary && `: ${summary}`}`;
  return new StatusError(status.ABORTED, message, foreign.length > 0 ? foreign : details);
}

/** Each peer that gave no endorsement, and why. */
export function failuresIn(
  { channel }: ProposalState,
  { stories }: EndorsementError<Endorsed>,
): (ErrorDetail & { error: Error })[] {
  return stories.flatMap((story) =>
    story.type === 'failed' ? { ...channel.labelOf(story.peer), message: story.error.message, error: story.error } : [],
  );
}

/** The failure of a result whose policy could not be found, or is beyond the peers that may be asked. */
function planFailure({ channel, proposal }: ProposalState, { plan, peer: first }: Endorsed): Error | undefined {
  if (!plan || plan instanceof Error) {
    return !plan || isServiceError(plan)
      ? plan
      : new StatusError(status.FAILED_PRECONDITION, `${NO_COMBINATION}: ${plan.message}`);
  }
  const able = channel.peers.filter((peer) => peer === first || plan.canRun(peer));
  const maySee = (peer: ChannelPeer): boolean => peer.mspId === first.mspId || plan.maySee(peer);
  if (
    proposal.hasTransientData &&
    minimalSubset(plan.policy, able) &&
    !minimalSubset(plan.policy, able.filter(maySee))
  ) {
    return new StatusError(
      status.FAILED_PRECONDITION,
      'requires endorsement from organisation(s) that are not in the distribution policy of the private data ' +
        `collection(s): [${plan.collections.join(' ')}]; retry specifying trusted endorsing organizations to protect transient data`,
    );
  }
  return undefined;
}
