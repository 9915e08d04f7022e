import { status } from '@grpc/grpc-js';
import type { EndorsementError } from '../../core/endorsementError';
import type { Handover } from '../clientEvents';
import { Impasse } from '../handover';
import { ProposalError } from '../transport/proposalError';
import { type ErrorDetail, StatusError } from '../wire/statusError';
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

/** The error for these failures. It is an `Impasse` if one of them need not have happened to the Gateway. */
export function errorFor(
  failures: readonly PeerFailure[],
  code: status,
  message: string,
  details = failures,
): StatusError {
  const handover = failures.map(handoverFor).find((each) => each !== undefined);
  return handover ? new Impasse(handover, code, message, details) : new StatusError(code, message, details);
}

/** For a call that our knowledge of the channel gives no way to serve. The Gateway's may be newer. */
export function noPlan(code: status, sentence: string, explanation: string): Impasse {
  return new Impasse({ reason: 'no-plan', message: explanation }, code, `${sentence} (${explanation})`);
}

function handoverFor({ address, error }: PeerFailure): Handover | undefined {
  switch (error instanceof ProposalError ? error.trouble : undefined) {
    case 'unreachable':
      return { reason: 'unreachable', message: `peer ${address} cannot be reached from here` };
    case 'too-large':
      return { reason: 'too-large', message: `the reply of peer ${address} is too large for gRPC` };
    case 'turned-away':
      return { reason: 'turned-away', message: `peer ${address} turned the proposal away without running it` };
    default:
      return undefined;
  }
}
