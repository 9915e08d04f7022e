import { status } from '@grpc/grpc-js';
import {
  catchError,
  concat,
  defer,
  filter,
  from,
  map,
  mergeMap,
  type Observable,
  of,
  retry,
  tap,
  throwError,
  timeout,
} from 'rxjs';
import { MAX_TIMER_MS } from '../../core/timers';
import { failover } from '../connection/failover';
import type { PeerConnection } from '../connection/peerConnection';
import type { ClientState, GatewayPeer } from '../state/clientState';
import { whenRunHasEnded } from '../transport/stillRunning';
import { withTargetOrganization } from '../wire/gatewayRequest';
import type { Proposal } from '../wire/proposal';
import { detailsIn, hasStatus, StatusError, statusTextOf, toServiceError } from '../wire/statusError';
import { callGateway, connectionsOf, type Forwarded, isSeedsVerdict, mayBeOwn } from './callGateway';
import { type Failed, failed, type Result } from './result';

/** The Gateway gives each peer about as long as we do, and asks them one after another. */
const PATIENCE_IN_TIMEOUTS = 4;
/** The Gateway's codes for a call that it could not even try, which is what our reason explains. */
const UNTRIED = [status.FAILED_PRECONDITION, status.UNAVAILABLE];
const UNFIT = new StatusError(status.UNAVAILABLE, 'no Gateway that may take the call answers');

/** An Endorse or Evaluate call. */
export interface ProposalCall {
  readonly proposal: Proposal;
  readonly forwarded: Forwarded;
  /** How long one peer may take over it. */
  readonly timeoutMs: number;
}

/** The peers whose Gateway may serve a call, best first. Those that are silent come last, and are waited for. */
export function handoverGateways(
  client: ClientState,
  { channel: name, mspId, hasTransientData }: Pick<Proposal, 'channel' | 'mspId' | 'hasTransientData'>,
): GatewayPeer[] {
  const { mayHandOver, seeds, home: rule } = client.settings;
  const found = client.channels.get(name);
  const channel = found?.known ? found : undefined;
  const home = channel?.membership.homeOf(mspId) ?? seeds[0]?.mspId ?? mspId;
  const atHome = channel?.peers.filter((peer) => peer.mspId === home) ?? [];
  // Transient data goes to another organisation's seed only where no peer of home has ever been within reach.
  const awaitsHome = hasTransientData
    ? atHome.length === 0 || !atHome.every(({ connection }) => connection.hasNeverConnected)
    : !atHome.some(({ reachable }) => reachable) &&
      (atHome.length === 0 || atHome.some(({ connection }) => connection.hasAnswered));
  const needs = { home, awaitsHome, hasTransientData, isHomeRequired: rule === 'required' };
  return mayHandOver ? client.gateways('handover', name, needs) : [];
}

/** Passes a call to a peer's Gateway, with the same signed proposal. Emits `undefined` if none may be asked. */
export function askGateway(
  client: ClientState,
  { proposal, forwarded, timeoutMs }: ProposalCall,
  { handover, keepTo }: Failed,
): Observable<Result | undefined> {
  const gateways = handoverGateways(client, proposal);
  if (gateways.length === 0) {
    return of(undefined);
  }
  const { scheduler } = client.settings.clock;
  const request = keepTo === undefined ? forwarded.request : withTargetOrganization(forwarded.request, keepTo);
  const absences = new Set<unknown>();
  /** The first word of a Gateway that has the channel. */
  let verdict: unknown;
  const note = (error: unknown, connection: PeerConnection): void => {
    if (isAbsence(error, connection)) {
      absences.add(error);
    } else if (gateways.some((peer) => peer.connection === connection && peer.membership === 'listed')) {
      verdict ??= error;
    }
  };
  // Another peer's error may be due to the loss of the seed, so the caller gets it only if we find no plan either.
  const givesWay = (last: unknown): boolean =>
    last === UNFIT || (absences.has(last) && handover?.reason === 'no-plan' && hasStatus(verdict, ...UNTRIED));
  const attempt = (connection: PeerConnection): Observable<Buffer> =>
    concat(
      defer(() => whenFit(client, proposal, connection, gateways)),
      connection.onEachLine(callGateway(client, connection, { ...forwarded, request })),
    ).pipe(
      retry({ delay: (error: unknown, count) => whenRunHasEnded(error, count, proposal, scheduler) }),
      tap({ error: (error: unknown) => note(error, connection) }),
    );
  // A Gateway that names the peers which ran the proposal has the channel.
  const retryable = (error: unknown, connection: PeerConnection): boolean =>
    hasStatus(error, status.UNAVAILABLE) ||
    (mayBeOwn(error, connection, gateways) && detailsIn(toServiceError(error)).length === 0);
  const outweighsSilence = (error: unknown, connection: PeerConnection): boolean =>
    error !== UNFIT && isSeedsVerdict(error, connection);
  const patienceMs = Math.min(PATIENCE_IN_TIMEOUTS * timeoutMs, MAX_TIMER_MS);
  const silent = (): Error =>
    new StatusError(status.DEADLINE_EXCEEDED, `the Gateway did not answer within ${patienceMs} ms`);

  return failover(connectionsOf(gateways), attempt, { retryable, outweighsSilence, scheduler }).pipe(
    timeout({ first: patienceMs, scheduler, with: () => throwError(silent) }),
    map((response): Result => ({ ok: true, response, used: [] })),
    catchError((last: unknown) => {
      const cause = givesWay(last) ? (verdict ?? last) : last;
      const { redact } = proposal;
      const error = toServiceError(cause);
      const details = detailsIn(error).map((detail) => ({ ...detail, message: redact(detail.message) }));
      const explanation = UNTRIED.includes(error.code) && details.length === 0 ? ` (${handover?.message ?? ''})` : '';
      return of({ ...failed(error.code, redact(error.details) + explanation, details), isAbsent: absences.has(cause) });
    }),
  );
}

/**
 * Fails for a seed's sibling that turns out to be behind it, and for another organisation's seed while home has a Gateway.
 */
function whenFit(
  client: ClientState,
  proposal: Proposal,
  connection: PeerConnection,
  gateways: readonly GatewayPeer[],
): Observable<never> {
  const channel = client.channels.get(proposal.channel);
  const peer = channel?.peers.find((each) => each.connection === connection);
  const home = channel?.membership.homeOf(proposal.mspId);
  const servesHome = (each: GatewayPeer): boolean =>
    each.mspId === home && each.connection.hasAnswered && !client.withoutGateway.active(each.connection);
  if (peer && peer.mspId !== home && gateways.some(servesHome)) {
    throw UNFIT;
  }
  const arrears = peer && channel?.conditionOf(peer).isSeedsSibling ? channel.arrearsOf(peer, peer.mspId) : [];
  return from(arrears).pipe(
    mergeMap((each) => each.channel.heights.reach(each.peer, each.height, () => true)),
    filter((hasReached) => !hasReached),
    mergeMap(() => throwError(() => UNFIT)),
  );
}

function isAbsence(error: unknown, { state }: PeerConnection): boolean {
  // A proxy whose peer is down answers in its place.
  return (
    error === UNFIT ||
    hasStatus(error, status.UNIMPLEMENTED) ||
    (hasStatus(error, status.UNAVAILABLE) && (state !== 'ready' || /HTTP status|upstream/.test(statusTextOf(error))))
  );
}
