import { status } from '@grpc/grpc-js';
import { gateway } from '@hyperledger/fabric-protos';
import type { EndorsementError } from '../../core/endorsementError';
import { minimalSubset } from '../../policy/search/minimalSubset';
import type { ChannelPeer } from '../channel/channelPeer';
import { encode } from '../wire/bytes';
import { isServiceError, messageOf, StatusError } from '../wire/statusError';
import { envelopeOf } from '../wire/transaction';
import { disagreementIn } from './disagreement';
import { detailsOf, failuresIn } from './failures';
import type { Endorsed, ProposalState } from './proposalState';
import type { CallContext, CallResult } from './operation';
import { runPastOutsiders } from './outsiders';
import { PlannedRouting } from './plannedRouting';
import { namedRouting } from '../planning/routing';

const NO_COMBINATION = 'no combination of peers can be derived which satisfy the endorsement policy';

/** Answers the Gateway's Endorse. The codes and the first words of its errors are the Gateway's. */
export async function endorseCall(context: CallContext): Promise<CallResult> {
  const { proposal, organizations, channel } = context;
  const used = await (organizations.length > 0 ? byName(context) : byPlan(context));
  const response = new gateway.EndorseResponse();
  response.setPreparedTransaction(
    envelopeOf(
      proposal,
      used.map(({ endorsement }) => endorsement),
    ),
  );
  channel.commits.endorsed(proposal.transactionId, used[0]?.simulation.readWriteSet);
  return { response: encode(response), used: used.map(({ member }) => member) };
}

async function byName({ channel, proposal, organizations, start, run }: CallContext): Promise<Endorsed[]> {
  const routing = namedRouting(proposal.chaincode, organizations);
  const missing = (): string[] =>
    organizations.filter(
      (mspId) => !channel.members.some((member) => member.mspId === mspId && routing.permits(member)),
    );
  if (missing().length > 0) {
    await channel.refreshIfOld();
  }
  if (missing().length > 0) {
    throw new StatusError(status.UNAVAILABLE, `failed to find any endorsing peers for org(s): ${missing().join(', ')}`);
  }
  const outcome = await run(start(routing));
  if (!outcome.ok) {
    throw aborted(outcome.error);
  }
  return outcome.endorsements.map(({ reply }) => reply.value);
}

async function byPlan(context: CallContext): Promise<Endorsed[]> {
  const { channel, proposal, start, run } = context;
  const routing = new PlannedRouting(channel, proposal);
  const job = start(routing);
  await begin(context, job, routing);

  const outcome = await runPastOutsiders(run, job, routing);
  if (outcome.ok) {
    const agreeing = new Map(outcome.endorsements.map(({ reply }) => [reply.value.member, reply.value]));
    return routing.needed([...agreeing.keys()]).flatMap((member) => agreeing.get(member) ?? []);
  }
  void channel.refreshIfOld();
  throw unplanned(outcome.error, job, routing) ?? aborted(outcome.error);
}

/** Starts from the plan that this function had last time. Without one that can be met, a first reply has to tell. */
async function begin({ channel, proposal }: CallContext, job: ProposalState, routing: PlannedRouting): Promise<void> {
  const { chaincode, functionName, hasTransientData, mspId } = proposal;
  const permitted = (): ChannelPeer[] => channel.members.filter((member) => routing.permits(member));
  if (permitted().length === 0) {
    await channel.refreshIfOld();
  }
  const organizations = permitted().map((member) => member.mspId);
  if (organizations.length === 0) {
    throw new StatusError(
      status.FAILED_PRECONDITION,
      hasTransientData
        ? "no endorsers found in the caller's organization; retry specifying endorsing organization(s) to protect transient data"
        : `${NO_COMBINATION}: no peer of channel ${channel.name} has chaincode ${chaincode}`,
    );
  }
  const guess = hasTransientData ? undefined : await channel.planner.guess(chaincode, functionName);
  if (guess && job.canMeet(guess.policy)) {
    routing.follow(guess);
  } else if (!organizations.includes(mspId)) {
    routing.startAt(organizations);
  }
}

/** The failure of a call whose policy could not be found, or is beyond the peers that may be asked. */
function unplanned(
  error: EndorsementError<Endorsed>,
  job: ProposalState,
  { plan, planFailure }: PlannedRouting,
): Error | undefined {
  if (planFailure !== undefined) {
    return isServiceError(planFailure)
      ? planFailure
      : new StatusError(status.FAILED_PRECONDITION, `${NO_COMBINATION}: ${messageOf(planFailure)}`);
  }
  if (error.reason !== 'unsatisfiable') {
    return undefined;
  }
  if (job.proposal.hasTransientData && plan?.holders && minimalSubset(plan.policy, job.channel.members)) {
    return new StatusError(
      status.FAILED_PRECONDITION,
      'requires endorsement from organisation(s) that are not in the distribution policy of the private data ' +
        `collection(s): [${plan.collections.join(' ')}]; retry specifying trusted endorsing organizations to protect transient data`,
    );
  }
  return new StatusError(status.FAILED_PRECONDITION, `${NO_COMBINATION}: ${error.message}`);
}

function aborted(error: EndorsementError<Endorsed>): StatusError {
  const details = detailsOf(failuresIn(error));
  if (!error.stories.some(({ type }) => type === 'replied')) {
    return new StatusError(
      status.ABORTED,
      'failed to endorse transaction, see attached details for more info',
      details,
    );
  }
  const disagreement = disagreementIn(error);
  const message = 'failed to collect enough transaction endorsements, see attached details for more info';
  return disagreement
    ? new StatusError(status.ABORTED, `${message}: ${disagreement.summary}`, [...disagreement.details, ...details])
    : new StatusError(status.ABORTED, message, details);
}
