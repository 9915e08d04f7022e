import type { status } from '@grpc/grpc-js';
import type { EndorsementError } from '../../core/endorsementError';
import { FURTHER_ORGANIZATIONS, reasonIn } from '../gateway/reasons';
import { type Failed, failed } from '../gateway/result';
import { hasTrouble, type Trouble } from '../transport/proposalError';
import type { ErrorDetail } from '../wire/statusError';
import type { Endorsed, ProposalState } from './proposalState';

/** A peer that gave no endorsement, and why. */
export interface PeerFailure extends ErrorDetail {
  readonly error?: Error;
}

export function failuresIn({ channel }: ProposalState, { stories }: EndorsementError<Endorsed>): PeerFailure[] {
  return stories.flatMap((story) => {
    const { mspId, id } = story.peer;
    const address = channel.peer(id)?.advertised ?? id;
    return story.type === 'failed' ? { address, mspId, message: story.error.message, error: story.error } : [];
  });
}

/** The error for these failures. The Gateway gets the call if one of them need not have happened to it. */
export function errorFor(
  state: ProposalState,
  failures: readonly PeerFailure[],
  code: status,
  message: string,
  details = failures,
): Failed {
  const isEvaluate = state.label.operation === 'evaluate';
  const reasons = failures.flatMap(({ address, mspId, error }) => {
    // It may know further peers of home, and with an Evaluate it goes on to other organisations.
    const further: Trouble[] = isEvaluate ? ['not-run', 'unfinished'] : mspId === state.homeMspId ? ['not-run'] : [];
    return hasTrouble(error, 'unreachable', 'too-large', 'turned-away', 'behind', ...further)
      ? reasonIn(error.trouble, address)
      : [];
  });
  // It would end home's chaincode a second time, or take an Evaluate to every organisation in turn.
  const mayCrash =
    state.isDeadly ||
    state.crashed.some(({ mspId }) => isEvaluate || (mspId === state.homeMspId && !state.hasSurvivedIn(mspId)));
  const handover = reasons[0] ?? (state.isWithheld ? FURTHER_ORGANIZATIONS : undefined);
  return mayCrash
    ? failed(code, message, details)
    : { ...failed(code, message, details, handover), needsPeer: failures.some(wasLeftSilent) };
}

/** Whether the peer's call was given up for its silence, in the hope that others would do. */
export function wasLeftSilent({ error }: PeerFailure): boolean {
  return hasTrouble(error, 'unreachable') && error.kind === 'timeout';
}
