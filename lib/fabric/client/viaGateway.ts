import { status } from '@grpc/grpc-js';
import { catchError, type Observable, retry, throwError, timeout, timer } from 'rxjs';
import { MAX_TIMER_MS } from '../../core/timers';
import type { Handover } from '../clientEvents';
import { failover } from '../connection/failover';
import type { PeerConnection } from '../connection/peerConnection';
import type { ClientState } from '../state/clientState';
import type { Proposal } from '../wire/proposal';
import { detailsIn, isServiceError, StatusError } from '../wire/statusError';
import type { Forwarded } from './forward';

/** The Gateway gives each peer about as long as we do, and asks them one after another. */
const PATIENCE_IN_TIMEOUTS = 4;
/** How long, in all about 6 s, a peer may still be running the proposal for us. */
const RERUNS = { count: 7, firstMs: 50 };
/** The Gateway's codes for a call that it could not even try, which is what our reason explains. */
const UNTRIED = [status.FAILED_PRECONDITION, status.UNAVAILABLE];

/** Passes an Endorse or Evaluate call to the Gateway of one of these peers, as the very same bytes. */
export function viaGateway(
  client: ClientState,
  gateways: readonly PeerConnection[],
  { method, request, options, metadata }: Forwarded,
  { transactionId, redact }: Proposal,
  handover: Handover,
): Observable<Buffer> {
  const { clock, timeoutMs } = client.settings;
  const { scheduler } = clock;
  const isStillRunning = (error: unknown): boolean =>
    isServiceError(error) &&
    detailsIn(error).some(({ message }) =>
      new RegExp(`txid: ${transactionId.replace(/\W/g, '')}\\(.*\\) exists`).test(message),
    );
  const attempt = (gateway: PeerConnection): Observable<Buffer> =>
    gateway.call(method, request, options, metadata?.clone()).pipe(
      retry({
        count: RERUNS.count,
        delay: (error: unknown, count) =>
          isStillRunning(error) ? timer(RERUNS.firstMs * 2 ** (count - 1), scheduler) : throwError(() => error),
      }),
      catchError((error: unknown) => {
        if (isServiceError(error) && error.code === status.UNIMPLEMENTED) {
          gateway.lackedGatewayAt = clock.now();
        }
        return throwError(() => error);
      }),
    );
  const retryable = (error: unknown): boolean =>
    isServiceError(error) && [status.UNAVAILABLE, status.UNIMPLEMENTED].includes(error.code);
  const patienceMs = Math.min(PATIENCE_IN_TIMEOUTS * timeoutMs, MAX_TIMER_MS);
  const silent = (): Error =>
    new StatusError(status.DEADLINE_EXCEEDED, `the Gateway did not answer within ${patienceMs} ms`);

  return failover(gateways, attempt, { retryable, scheduler }).pipe(
    timeout({ first: patienceMs, scheduler, with: () => throwError(silent) }),
    catchError((error: unknown) => {
      if (!isServiceError(error)) {
        throw error;
      }
      const details = detailsIn(error).map((detail) => ({ ...detail, message: redact(detail.message) }));
      const explanation = UNTRIED.includes(error.code) && details.length === 0 ? ` (${handover.message})` : '';
      throw new StatusError(error.code, redact(error.details) + explanation, details);
    }),
  );
}
