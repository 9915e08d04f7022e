import { status } from '@grpc/grpc-js';
import type { peer } from '@hyperledger/fabric-protos';
import { PeerError, type PeerErrorKind } from '../../core/peerError';
import type { Proposal } from '../wire/proposal';
import { isServiceError, statusTextOf } from '../wire/statusError';

/** A peer's failure, with the status that the Gateway's Evaluate reports for it. */
export class ProposalError extends PeerError {
  constructor(
    kind: PeerErrorKind,
    message: string,
    readonly code: status = status.ABORTED,
    /** `absent`: it could not run the chaincode at all. */
    readonly trouble?: 'absent',
  ) {
    super(kind, message);
  }
}

/** Blames the peer for a reply that cannot be decoded. */
export function readable<T>(read: () => T): T {
  try {
    return read();
  } catch {
    throw new ProposalError('fault', 'its reply cannot be decoded');
  }
}

function isConcurrencyLimit(error: unknown): boolean {
  return isServiceError(error) && error.details.includes('exceeding concurrency limit');
}

/** Peers check the proposal, its signer and its access before they run it, and report those as gRPC `UNKNOWN`. */
export function fromCallError(error: unknown): ProposalError {
  const message = statusTextOf(error);
  if (isConcurrencyLimit(error)) {
    return new ProposalError('overloaded', message, status.FAILED_PRECONDITION);
  }
  switch (isServiceError(error) ? error.code : undefined) {
    case status.UNKNOWN:
      return new ProposalError('rejected', message, status.FAILED_PRECONDITION);
    case status.DEADLINE_EXCEEDED:
      return new ProposalError('timeout', message, status.UNAVAILABLE, 'absent');
    default:
      return new ProposalError('fault', message, status.UNAVAILABLE, 'absent');
  }
}

/** A status 500 without a payload comes from the peer itself; any other failure comes from the chaincode. */
export function failureIn(response: peer.ProposalResponse, { redact }: Proposal): ProposalError | undefined {
  const outcome = response.getResponse();
  if (!outcome) {
    return new ProposalError('fault', 'its reply is empty');
  }
  const code = outcome.getStatus();
  if (code >= 200 && code < 400) {
    return undefined;
  }
  if (code === 500 && response.getPayload_asU8().length === 0) {
    return new ProposalError('fault', redact(outcome.getMessage()), status.ABORTED, 'absent');
  }
  return new ProposalError('rejected', `chaincode response ${code}, ${redact(outcome.getMessage())}`, status.UNKNOWN);
}
