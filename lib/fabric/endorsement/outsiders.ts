import { EndorsementError } from '../../core/endorsementError';
import { failuresIn, type PeerFailure } from './failures';
import type { Endorsed, ProposalState } from './proposalState';
import type { JobOutcome } from './strategyStream';
import type { CallContext } from './operation';
import type { PlannedRouting } from './plannedRouting';

/**
 * Peers outside a collection reject a read of it, and some chaincodes serve only their own organisation's clients. So,
 * as with the Gateway, other organisations' rejections end a call only once they have put the policy out of reach.
 */
export async function runPastOutsiders(
  run: CallContext['run'],
  job: ProposalState,
  routing: PlannedRouting,
): Promise<JobOutcome> {
  const { mspId } = job.proposal;
  const vetoes: EndorsementError<Endorsed>[] = [];
  let outcome = await run(job);
  while (!outcome.ok && isOutsidersVeto(outcome.error, mspId) && routing.planFailure === undefined) {
    if (!routing.hasReplyFrom(mspId)) {
      routing.startAt([mspId]);
    }
    if (!job.canMeet(routing.policy)) {
      break;
    }
    vetoes.push(outcome.error);
    outcome = await run(job, 1);
  }
  return outcome.ok || vetoes.length === 0 ? outcome : { ...outcome, error: joined([...vetoes, outcome.error]) };
}

function isOutsidersVeto(error: EndorsementError<Endorsed>, callerMspId: string): boolean {
  const isOwnRejection = (failure: PeerFailure): boolean =>
    failure.error.kind === 'rejected' && failure.member.mspId === callerMspId;
  return error.reason === 'rejected' && !failuresIn(error).some(isOwnRejection);
}

/** One error with every peer's answer, from whichever run. */
function joined(errors: readonly EndorsementError<Endorsed>[]): EndorsementError<Endorsed> {
  const answers = errors.flatMap(({ stories }) => stories).filter(({ type }) => type !== 'pending');
  const stories = [...new Map(answers.map((answer) => [answer.peer, answer])).values()];
  return new EndorsementError('rejected', 'The request was rejected', { stories });
}
