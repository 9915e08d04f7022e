import { type Observable, type SchedulerLike, throwError, timer } from 'rxjs';
import type { Proposal } from '../wire/proposal';
import { detailsIn, isServiceError } from '../wire/statusError';
import { ProposalError } from './proposalError';

/** About 6 s in all. */
const RETRIES = { count: 7, firstMs: 50 };

/**
 * A peer runs a cancelled proposal to its end, and meanwhile refuses its transaction id. This emits when it is time to
 * try again after the `count`th failure, and fails with any other error.
 */
export function whenRunHasEnded(
  error: unknown,
  count: number,
  { transactionId, channel }: Proposal,
  scheduler: SchedulerLike,
): Observable<unknown> {
  const peers = isServiceError(error) ? detailsIn(error) : error instanceof ProposalError ? [error] : [];
  // A chaincode that calls itself gets the same words, and passes them on as its own.
  const isStillRunning = peers.some(
    ({ message }) =>
      message.endsWith(`txid: ${transactionId}(${channel}) exists`) &&
      !/chaincode response|returned with failure/.test(message),
  );
  return isStillRunning && count <= RETRIES.count
    ? timer(RETRIES.firstMs * 2 ** (count - 1), scheduler)
    : throwError(() => error);
}
