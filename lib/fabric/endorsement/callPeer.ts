import { status } from '@grpc/grpc-js';
import { Observable, type Subscription } from 'rxjs';
import type { Reply, RequestView } from '../../core/transport';
import type { ChannelPeer } from '../channel/channelPeer';
import { detour, forAllUsers } from '../gateway/reasons';
import { processProposal } from '../transport/processProposal';
import { hasTrouble, ProposalError } from '../transport/proposalError';
import { whenRunHasEnded } from '../transport/stillRunning';
import { becomeCurrent, catchUp } from './catchUp';
import { type Execution, judgeResponse } from './judgeResponse';
import type { Endorsed, ProposalState } from './proposalState';

/** What a peer tells its chaincode when it has yet to fetch a collection's data. */
const MISSING_DATA = /private data matching public hash version is not available/;

/**
 * What a spare must gain. Its gRPC call and checks take this process about 1.5 ms; at that price alone, an instant
 * chaincode still got spares that slowed it down.
 */
export const CALL_COST_MS = 2.5;

/** Adds to a checked reply what its result means for the request. `interest` is that of the peer's response. */
export type Interpret = (reply: Endorsed, interest: string) => Reply<Endorsed> | Promise<Reply<Endorsed>>;

/** Gets one peer's answer to a proposal, checked and current. Fails with a `ProposalError`. */
export function callPeer(
  state: ProposalState,
  peer: ChannelPeer,
  view: RequestView,
  interpret: Interpret,
): Observable<Reply<Endorsed>> {
  return new Observable((subscriber) => {
    const call = peer.asked();
    const fail = (failure: unknown): void => {
      if (!subscriber.closed) {
        if (hasTrouble(failure, 'crashed')) {
          noteCrash(state, peer);
        }
        const error = state.label.operation === 'evaluate' ? asOwnTrouble(failure) : failure;
        peer.failed(call, error);
        subscriber.error(error);
      }
    };
    subscriber.add(peer.connection.isSilent$.subscribe((isSilent) => isSilent && giveUp(state, peer, view, fail)));
    if (!subscriber.closed) {
      replyOf(state, peer, view, interpret, subscriber).then((reply) => {
        peer.replied(call);
        subscriber.next(reply);
        subscriber.complete();
      }, fail);
    }
    return () => peer.failed(call);
  });
}

/** Gives up a peer that answers nothing at all, unless the request has to wait for it. */
function giveUp(
  { channel }: ProposalState,
  peer: ChannelPeer,
  view: RequestView,
  fail: (failure: unknown) => void,
): void {
  const failure = new ProposalError('timeout', 'it has stopped answering', status.UNAVAILABLE, 'unreachable');
  if (view.canDoWithout(peer, failure, ({ id }) => channel.peer(id)?.reachable === true)) {
    fail(failure);
  }
}

async function replyOf(
  state: ProposalState,
  peer: ChannelPeer,
  view: RequestView,
  interpret: Interpret,
  call: Subscription,
): Promise<Reply<Endorsed>> {
  const { channel, proposal, caller } = state;
  const run$ = processProposal(peer.connection, proposal, caller);
  const current$ = becomeCurrent(state, peer, view);
  if (current$) {
    await firstDuring(call, current$);
  }
  let execution: Execution | undefined;
  let ranAt = 0;
  for (let count = 1; !execution; count++) {
    try {
      ranAt = peer.height;
      execution = judgeResponse(state, peer, view, await firstDuring(call, run$));
    } catch (error) {
      await firstDuring(call, whenRunHasEnded(error, count, proposal, channel.clock.scheduler));
    }
  }
  if (ranAt < execution.neededHeight && !view.isSettled()) {
    await firstDuring(call, catchUp(state, { channel, peer, height: execution.neededHeight }, view, 'fail'));
    execution = judgeResponse(state, peer, view, await firstDuring(call, run$));
  }

  const { verdict, interest } = execution;
  if (verdict instanceof ProposalError) {
    throw verdict;
  }
  if (view.isSettled()) {
    return { value: verdict };
  }
  const first = state.claim(verdict);
  if (first !== peer) {
    throw new ProposalError('fault', `it endorses with the same certificate as ${first.label.address}`);
  }
  return interpret(verdict, interest);
}

/** The first value of a step of the call. It never comes if the call is abandoned, which also cancels the step. */
function firstDuring<T>(call: Subscription, step$: Observable<T>): Promise<T> {
  return new Promise((next, error) => call.closed || call.add(step$.subscribe({ next, error })));
}

/** The Gateway runs an Endorse at home before anywhere else, so a caller who tries again harms no other organisation. */
function noteCrash(state: ProposalState, peer: ChannelPeer): void {
  const { channel, label, proposal } = state;
  state.crashed.push(peer);
  if (state.isDeadly && label.operation === 'endorse') {
    const message = `a call of this function has ended chaincode ${proposal.chaincode} on several peers`;
    detour(channel, forAllUsers({ operation: 'endorse', proposal }), { reason: 'turned-away', message });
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
