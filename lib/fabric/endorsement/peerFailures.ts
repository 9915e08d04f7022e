import type { status } from '@grpc/grpc-js';
import type { EndorsementError } from '../../core/endorsementError';
import { reasonIn } from '../gateway/reasons';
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
  const reasons = failures.flatMap(({ address, mspId, error }) => {
    const troubles: Trouble[] = ['unreachable', 'too-large', 'turned-away'];
    // It may know further peers of home, and with an Evaluate it goes on to other organisations.
    if (mspId === state.homeMspId) {
      troubles.push('not-run', 'crashed');
    }
    if (state.label.operation === 'evaluate') {
      troubles.push('not-run', 'unfinished');
    }
    return hasTrouble(error, ...troubles) ? reasonIn(error.trouble, address) : [];
  });
  return failed(code, message, details, state.isDeadly ? undefined : reasons[0]);
}
