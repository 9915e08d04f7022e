import { type MonoTypeOperatorFunction, retry, type SchedulerLike, throwError, timer } from 'rxjs';
import type { Proposal } from '../wire/proposal';
import { detailsIn, isServiceError } from '../wire/statusError';
import { ProposalError } from './proposalError';

/** About 6 s in all. */
const RETRIES = { count: 7, firstMs: 50 };

/** A peer runs a cancelled proposal to its end, and meanwhile refuses its transaction id. This tries again. */
export function retryWhileRunning<T>(
  { transactionId, channel }: Proposal,
  scheduler: SchedulerLike,
): MonoTypeOperatorFunction<T> {
  const isRefusal = (error: unknown): boolean => {
    const peers = isServiceError(error) ? detailsIn(error) : error instanceof ProposalError ? [error] : [];
    // A chaincode that calls itself gets the same words, and passes them on as its own.
    return peers.some(
      ({ message }) =>
        message.endsWith(`txid: ${transactionId}(${channel}) exists`) &&
        !/chaincode response|returned with failure/.test(message),
    );
  };
  return retry({
    count: RETRIES.count,
    delay: (error: unknown, count) =>
      isRefusal(error) ? timer(RETRIES.firstMs * 2 ** (count - 1), scheduler) : throwError(() => error),
  });
}
