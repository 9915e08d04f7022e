import { status } from '@grpc/grpc-js';
import { PeerError, type PeerErrorKind } from '../../core/peerError';
import type { Proposal } from '../wire/proposal';
import type { ProposalResponse } from '../wire/proposalResponse';
import { isConcurrencyLimit, isServiceError, statusTextOf } from '../wire/statusError';

/**
 * Why a peer gave no response of its chaincode.
 *
 * - `unreachable`: there is no connection, or nothing comes over it.
 * - `turned-away`: the peer refused the proposal without running it.
 * - `not-run`: it could not start the run, as when the chaincode's process is down.
 * - `unfinished`: the chaincode threw, or ran out of time.
 * - `crashed`: the chaincode's process ended during the run, and the proposal may be the cause.
 * - `behind`: it was not sent the proposal, since it is not known to be as current as the seed.
 * - `too-large`: a message is over gRPC's limit.
 */
export type Trouble = 'unreachable' | 'turned-away' | 'not-run' | 'unfinished' | 'crashed' | 'behind' | 'too-large';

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

export function hasTrouble(error: unknown, ...troubles: Trouble[]): error is ProposalError & { trouble: Trouble } {
  return error instanceof ProposalError && error.trouble !== undefined && troubles.includes(error.trouble);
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
    // An ingress that passes on only some services, or only some callers.
    case status.UNIMPLEMENTED:
    case status.UNAUTHENTICATED:
    case status.PERMISSION_DENIED:
      return new ProposalError('fault', message, status.UNAVAILABLE, 'turned-away');
    default:
      return new ProposalError('fault', message, status.UNAVAILABLE, 'unreachable');
  }
}

/** A status 500 without a payload is worded by the peer itself; any other failure is the chaincode's response. */
export function failureIn(response: ProposalResponse, { redact }: Proposal): ProposalError | undefined {
  const { status: code, message, payload } = response;
  if (code === undefined) {
    return new ProposalError('fault', 'its reply is empty');
  }
  if (code >= 200 && code < 400) {
    return undefined;
  }
  if (code === 500 && payload.length === 0) {
    const [kind, trouble] = causeIn(message());
    return new ProposalError(kind, redact(message()), status.ABORTED, trouble);
  }
  return new ProposalError('rejected', `chaincode response ${code}, ${redact(message())}`, status.UNKNOWN);
}

function causeIn(message: string): [PeerErrorKind, Trouble] {
  // Older Node shims reject in this way, and Java's does for an uncaught exception. The chaincode's own words follow.
  if (message.includes('transaction returned with failure')) {
    return ['rejected', 'unfinished'];
  }
  if (message.endsWith('chaincode stream terminated')) {
    return ['fault', 'crashed'];
  }
  return ['fault', message.endsWith('timeout expired while executing transaction') ? 'unfinished' : 'not-run'];
}
