import { status } from '@grpc/grpc-js';
import type { peer } from '@hyperledger/fabric-protos';
import { PeerError, type PeerErrorKind } from '../../core/peerError';
import type { Proposal } from '../wire/proposal';
import { isConcurrencyLimit, isServiceError, statusTextOf } from '../wire/statusError';

/**
 * What kept a peer's chaincode from answering: there is no connection, the chaincode's process is `down`, the peer has
 * `turned-away` the proposal without running it, or a message is too large.
 */
export type Trouble = 'unreachable' | 'down' | 'turned-away' | 'too-large';

/** Refusals that say nothing of the proposal: the ledger is being rebuilt, or the peer's clock differs from ours. */
const OWN_TROUBLE = /ledgers are being rebuilt|incorrect timestamp/;

/** A peer's failure, with the status that the Gateway's Evaluate reports for it. */
export class ProposalError extends PeerError {
  constructor(
    kind: PeerErrorKind,
    message: string,
    readonly code: status = status.ABORTED,
    readonly trouble?: Trouble,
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

/** Peers check the proposal, its signer and its access before they run it, and report those as gRPC `UNKNOWN`. */
export function fromCallError(error: unknown): ProposalError {
  const message = statusTextOf(error);
  if (isConcurrencyLimit(error)) {
    return new ProposalError('overloaded', message, status.FAILED_PRECONDITION, 'turned-away');
  }
  switch (isServiceError(error) ? error.code : undefined) {
    case status.UNKNOWN:
      return new ProposalError(
        OWN_TROUBLE.test(message) ? 'fault' : 'rejected',
        message,
        status.FAILED_PRECONDITION,
        'turned-away',
      );
    case status.RESOURCE_EXHAUSTED:
      return new ProposalError('rejected', message, status.RESOURCE_EXHAUSTED, 'too-large');
    case status.DEADLINE_EXCEEDED:
      return new ProposalError('timeout', message, status.UNAVAILABLE, 'unreachable');
    default:
      return new ProposalError('fault', message, status.UNAVAILABLE, 'unreachable');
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
    return new ProposalError('fault', redact(outcome.getMessage()), status.ABORTED, 'down');
  }
  return new ProposalError('rejected', `chaincode response ${code}, ${redact(outcome.getMessage())}`, status.UNKNOWN);
}
