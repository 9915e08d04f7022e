import { status } from '@grpc/grpc-js';
import type { EndorsementError } from '../../core/endorsementError';
import type { Home } from '../../core/request';
import { minimalSubset } from '../../policy/search/minimalSubset';
import { countsTowards } from '../../policy/search/principals';
import type { ChannelPeer } from '../channel/channelPeer';
import { type Failed, failed, noPlan } from '../gateway/result';
import type { Plan } from '../planning/planner';
import { UnreadablePolicy } from '../planning/unreadablePolicy';
import { type ErrorDetail, statusTextOf } from '../wire/statusError';
import { disagreementWith } from './disagreement';
import { needsOutsider } from './interpretResult';
import { errorFor, failuresIn, wasLeftSilent } from './peerFailures';
import type { Endorsed, ProposalState } from './proposalState';

export const NO_COMBINATION = 'no combination of peers can be derived which satisfy the endorsement policy';
const SEE_DETAILS = 'see attached details for more info';

/** Why an endorsement failed, in the Gateway's code, sentence and details. */
export function endorseFailure(
  state: ProposalState,
  error: EndorsementError<Endorsed>,
  home: Home | 'named' | undefined,
): Failed {
  const isHome = ({ mspId }: { mspId: string }): boolean => home !== 'named' && mspId === home?.mspId;
  const failures = failuresIn(state, error);
  const replies = error.stories.flatMap((story) => (story.type === 'replied' ? story.reply.value : []));
  const lead = replies.find(({ peer }) => isHome(peer));
  if (home !== 'named' && !lead && (failures.some(isHome) || (failures.length > 0 && replies.length === 0))) {
    const details = failures.some(isHome) ? failures.filter(isHome) : failures;
    return errorFor(state, details, status.ABORTED, `failed to endorse transaction, ${SEE_DETAILS}`);
  }

  const first = lead ?? replies.find(({ plan }) => plan instanceof Error) ?? replies[0];
  const plan = first?.plan;
  if (plan instanceof Error) {
    return planFailure(plan);
  }
  const refusal = plan && leakRefusal(state, plan);
  if (refusal) {
    return refusal;
  }
  const { summary, details: odd, differences } = disagreementWith(first, replies);
  // Spares sent on a guess may have gone to peers that the result has no use for.
  const isWanted = ({ address }: ErrorDetail): boolean => {
    const peer = state.channel.peers.find(({ advertised }) => advertised === address);
    return (
      !plan ||
      !peer ||
      (plan.canRun(peer) && (countsTowards(plan.policy, peer) || plan.keepers.some((keeps) => keeps(peer))))
    );
  };
  const all = [...odd, ...failures];
  const wanted = all.some(isWanted) ? all.filter(isWanted) : all;
  const able = state.channel.peers.filter((peer) => peer === first?.peer || plan?.canRun(peer));
  const isLost =
    first &&
    plan &&
    wouldBeLost(
      plan,
      able,
      replies.filter(({ digest }) => digest === first.digest),
    );
  // With transient data, the Gateway itself refuses a write that no member can run.
  const isUntried = !all.some(isWanted) && (!isLost || state.proposal.hasTransientData);
  if (isUntried || (plan && !minimalSubset(plan.policy, able))) {
    return noPlan(status.FAILED_PRECONDITION, NO_COMBINATION, state.channel.explain(error));
  }
  // The Gateway asks a second peer of its own organisation only where the policy needs two.
  const homeFirst = able.toSorted((a, b) => Number(isHome(b)) - Number(isHome(a)));
  const needsTwo = plan && (minimalSubset(plan.policy, homeFirst)?.filter(isHome).length ?? 0) > 1;
  const details = needsTwo || wanted.every(isHome) ? wanted : wanted.filter((detail) => !isHome(detail));
  const message = `failed to collect enough transaction endorsements, ${SEE_DETAILS}`;
  const lost = `${message}: no member of a collection that it writes gave the same result`;
  const failure = isLost
    ? { ...failed(status.ABORTED, lost, details), needsPeer: failures.some(wasLeftSilent) }
    : errorFor(state, details, status.ABORTED, summary ? `${message}: ${summary}` : message);
  Object.assign(failure.error, differences.length > 0 && { differences });
  return failure;
}

export function planFailure(error: Error): Failed {
  const message = statusTextOf(error);
  return error instanceof UnreadablePolicy
    ? failed(status.FAILED_PRECONDITION, `${NO_COMBINATION} (${message})`, [], { reason: 'policy', message })
    : noPlan(status.FAILED_PRECONDITION, NO_COMBINATION, message);
}

function leakRefusal(state: ProposalState, plan: Plan): Failed | undefined {
  if (
    !needsOutsider(state, plan) ||
    !minimalSubset(
      plan.policy,
      state.channel.peers.filter((peer) => plan.canRun(peer)),
    )
  ) {
    return undefined;
  }
  return failed(
    status.FAILED_PRECONDITION,
    'requires endorsement from organisation(s) that are not in the distribution policy of the private data ' +
      `collection(s): [${plan.collections.join(' ')}]; retry specifying trusted endorsing organizations to protect transient data`,
  );
}

/** The Gateway would go on without a member. It gets the call only if none was ever within our reach, as behind an ingress. */
function wouldBeLost({ keepers }: Plan, able: readonly ChannelPeer[], agreeing: readonly Endorsed[]): boolean {
  return keepers.some(
    (keeps) =>
      !agreeing.some(({ peer }) => keeps(peer)) && able.some((peer) => keeps(peer) && peer.connection.hasAnswered),
  );
}
