import { status } from '@grpc/grpc-js';
import type { peer as protos } from '@hyperledger/fabric-protos';
import { catchError, concat, defer, filter, map, merge, mergeMap, type Observable, of, take, throwError } from 'rxjs';
import type { Reply, RequestView } from '../../core/transport';
import type { ChannelPeer } from '../channel/channelPeer';
import { detour } from '../gateway/reasons';
import { processProposal } from '../transport/processProposal';
import { hasTrouble, ProposalError, readable } from '../transport/proposalError';
import { retryWhileRunning } from '../transport/stillRunning';
import { decodeSimulation, type Simulation } from '../wire/simulation';
import { becomeCurrent, catchUp } from './catchUp';
import type { Endorsed, ProposalState } from './proposalState';

/** Above this, learning from a query's reads costs more than it is worth. */
const MAX_STUDIED_BYTES = 16_384;

/** What a peer tells its chaincode when it has yet to fetch a collection's data. */
const MISSING_DATA = /private data matching public hash version is not available/;

/**
 * What a spare must gain. Its gRPC call and checks take this process about 1.5 ms; at that price alone, an instant
 * chaincode still got spares that slowed it down.
 */
export const CALL_COST_MS = 2.5;

/** Adds to a checked reply what its result means for the request. */
export type Interpret = (reply: Endorsed, interest: protos.ChaincodeInterest | undefined) => Promise<Reply<Endorsed>>;

/** What one run of the proposal gave, and the height that the peer needed for that to be current. */
interface Execution {
  readonly verdict: Endorsed | ProposalError;
  readonly interest?: protos.ChaincodeInterest | undefined;
  readonly neededHeight: number;
}

/** Gets one peer's answer to a proposal, checked and current. Fails with a `ProposalError`. */
export function callPeer(
  state: ProposalState,
  peer: ChannelPeer,
  view: RequestView,
  interpret: Interpret,
): Observable<Reply<Endorsed>> {
  const reply$ = currentExecution(state, peer, view).pipe(
    mergeMap(({ verdict, interest }) => {
      if (verdict instanceof ProposalError) {
        throw verdict;
      }
      if (view.isSettled()) {
        return of({ value: verdict });
      }
      const first = state.claim(verdict);
      if (first !== peer) {
        throw new ProposalError('fault', `it endorses with the same certificate as ${first.label.address}`);
      }
      return interpret(verdict, interest);
    }),
    catchError((failure: unknown) => {
      if (hasTrouble(failure, 'crashed')) {
        noteCrash(state, peer);
      }
      return throwError(() => (state.label.operation === 'evaluate' ? asOwnTrouble(failure) : failure));
    }),
  );
  return peer.recorded(merge(silence(state, peer, view), reply$).pipe(take(1)));
}

/** The Gateway runs an Endorse at home before anywhere else, so a caller who tries again harms no other organisation. */
function noteCrash(state: ProposalState, peer: ChannelPeer): void {
  const { channel, label, proposal } = state;
  state.crashed.push(peer);
  if (state.isDeadly && label.operation === 'endorse') {
    const message = `a call of this function has ended chaincode ${proposal.chaincode} on several peers`;
    detour(channel, { operation: 'endorse', proposal }, { reason: 'turned-away', message });
  }
}

/** One rejection ends an evaluation, so one that a sibling may not share counts as the peer's fault. */
function asOwnTrouble(failure: unknown): unknown {
  const isOwn =
    failure instanceof ProposalError &&
    failure.kind === 'rejected' &&
    (failure.trouble === 'turned-away' || MISSING_DATA.test(failure.message));
  return isOwn ? new ProposalError('fault', failure.message, failure.code, failure.trouble) : failure;
}

/** Fails once the peer answers nothing at all, unless the request has to wait for it. */
function silence({ channel }: ProposalState, peer: ChannelPeer, view: RequestView): Observable<never> {
  return peer.connection.silence$.pipe(
    map(() => new ProposalError('timeout', 'it has stopped answering', status.UNAVAILABLE, 'unreachable')),
    filter((failure) => view.canDoWithout(peer, failure, ({ id }) => channel.peer(id)?.reachable === true)),
    map((failure) => {
      throw failure;
    }),
  );
}

function currentExecution(state: ProposalState, peer: ChannelPeer, view: RequestView): Observable<Execution> {
  const { channel, proposal, caller } = state;
  const run$ = defer(() => {
    const ranAt = peer.height;
    return processProposal(peer.connection, proposal, caller).pipe(
      map((response) => ({ ranAt, execution: judge(state, peer, view, response) })),
    );
  });
  const rerun = (height: number): Observable<Execution> =>
    concat(catchUp(state, { channel, peer, height }, view, 'fail'), run$).pipe(map(({ execution }) => execution));
  return concat(becomeCurrent(state, peer, view), run$.pipe(retryWhileRunning(proposal, channel.clock.scheduler))).pipe(
    mergeMap(({ ranAt, execution }) =>
      ranAt < execution.neededHeight && !view.isSettled() ? rerun(execution.neededHeight) : of(execution),
    ),
  );
}

function judge(
  state: ProposalState,
  peer: ChannelPeer,
  view: RequestView,
  response: protos.ProposalResponse,
): Execution {
  const { channel, label } = state;
  let reply;
  try {
    reply = state.checker.check(response, (endorsement) => {
      // Nobody uses the signature on a late spare, and the stock client takes a seed's word on an evaluation.
      const isUnused = view.isSettled() || (label.operation === 'evaluate' && peer.seedRank < Infinity);
      if (!isUnused || !peer.verifier.lastPassed) {
        peer.verifier.verify(endorsement, channel.configuration.organizations.get(peer.mspId));
      }
    });
  } catch (failure) {
    if (!(failure instanceof ProposalError && failure.kind === 'rejected')) {
      throw failure;
    }
    // A peer that lacks a block may well reject what the others endorse.
    const payload = response.getPayload_asU8();
    const simulation = payload.length > 0 ? readable(() => decodeSimulation(payload)) : undefined;
    return { verdict: failure, neededHeight: simulation ? heightNeededFor(state, simulation) : state.heightFor(peer) };
  }

  const { simulation } = reply;
  const isLate = view.isSettled();
  const neededHeight = isLate ? 0 : heightNeededFor(state, simulation);
  const isSmall = simulation.payload.length - simulation.result.length < MAX_STUDIED_BYTES;
  if (!isLate && (label.operation === 'endorse' || isSmall)) {
    channel.learnFrom(
      peer,
      readable(() => simulation.readWriteSet),
    );
  }
  return { verdict: { ...reply, peer }, interest: response.getInterest(), neededHeight };
}

function heightNeededFor({ label, channel }: ProposalState, simulation: Simulation): number {
  return label.operation === 'endorse'
    ? channel.recentWrites.heightNeededFor(readable(() => simulation.readWriteSet))
    : 0;
}
