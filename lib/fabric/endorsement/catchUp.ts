import { status } from '@grpc/grpc-js';
import { defer, forkJoin, type Observable, tap } from 'rxjs';
import type { Peer } from '../../core/peer';
import type { RequestView } from '../../core/transport';
import type { ChannelPeer } from '../channel/channelPeer';
import { isHealthy } from '../channel/condition';
import type { Arrears, ChannelState } from '../state/channelState';
import { ProposalError } from '../transport/proposalError';
import type { ProposalState } from './proposalState';

/** What becomes of the call if the peer stays behind, and no other can take its place. */
type Otherwise = 'fail' | 'hand-over' | 'go-on';

/**
 * What to wait for, if anything, before the peer may run the proposal. One whose word may decide must be known to be as
 * current as the seed.
 */
export function becomeCurrent(
  state: ProposalState,
  peer: ChannelPeer,
  view: RequestView,
): Observable<unknown> | undefined {
  const { channel, homeMspId, label } = state;
  const arrears = channel.arrearsOf(peer, homeMspId);
  const isEvaluate = label.operation === 'evaluate';
  if (arrears.length === 0) {
    return undefined;
  }
  if (peer.mspId === homeMspId || state.hasStandIns) {
    // A query fails rather than miss the caller's own commits. Otherwise the seed may do as it would for the stock client.
    const missesCommits = isEvaluate && peer.height < state.heightFor(peer);
    const otherwise = (each: Arrears): Otherwise =>
      missesCommits && each.channel === channel ? 'fail' : peer.seedRank === 1 ? 'go-on' : 'hand-over';
    return forkJoin(arrears.map((each) => catchUp(state, each, view, otherwise(each))));
  }
  state.unproven.add(peer);
  return isEvaluate ? catchUp(state, { channel, peer, height: state.heightFor(peer) }, view, 'fail') : undefined;
}

export function catchUp(
  state: ProposalState,
  { channel, peer, height }: Arrears,
  view: RequestView,
  otherwise: Otherwise,
): Observable<unknown> {
  const where = channel === state.channel ? '' : ` of channel ${channel.name}`;
  const trouble = otherwise === 'hand-over' ? 'behind' : undefined;
  const failure = (): ProposalError =>
    peer.reachable
      ? new ProposalError('fault', `its ledger${where} has not reached height ${height}`, status.UNAVAILABLE, trouble)
      : new ProposalError('fault', 'it cannot be reached', status.UNAVAILABLE, 'unreachable');
  const isDispensable = (): boolean => view.canDoWithout(peer, failure(), (other) => isFit(state.channel, other));
  const giveUp = (): boolean => otherwise === 'go-on' || isDispensable();
  return defer(() => channel.heights.reach(peer, height, giveUp)).pipe(
    tap((hasReached) => {
      if (!hasReached && (otherwise !== 'go-on' || isDispensable())) {
        throw failure();
      }
    }),
  );
}

/** Whether a request can count on this peer in place of one that is behind. */
export function isFit(channel: ChannelState, { id }: Peer): boolean {
  const peer = channel.peer(id);
  return peer !== undefined && isHealthy(channel.conditionOf(peer));
}
