import { status } from '@grpc/grpc-js';
import { defer, map, mergeMap, type Observable } from 'rxjs';
import type { Peer } from '../../core/peer';
import type { EndorsementRequest } from '../../core/request';
import type { Reply, RequestView } from '../../core/transport';
import { quoted } from '../../input/inputError';
import { minimalSubset } from '../../policy/search/minimalSubset';
import type { ChannelPeer } from '../channel/channelPeer';
import type { Endorsers } from '../fabricClient';
import { requirementsOf } from '../planning/validationRequirements';
import type { ChannelState } from '../state/channelState';
import { ProposalError } from '../transport/proposalError';
import { decodeProposal, type SignedProposal } from '../wire/proposal';
import { StatusError } from '../wire/statusError';
import type { Endorsement } from '../wire/transaction';
import { CALL_COST_MS, callPeer, type Interpret } from './callPeer';
import { interpretResult } from './interpretResult';
import { ProposalState } from './proposalState';

/** Lends a channel's peers to a pipeline of the user's own, with the same checks on every reply. */
export async function endorsersIn(channel: ChannelState, chaincode: string): Promise<Endorsers> {
  const offers = (peer: ChannelPeer): boolean => peer.has(chaincode);
  const plan =
    (await channel.find(offers)).length > 0 ? await channel.planner.plan(requirementsOf(chaincode)) : undefined;
  if (!plan?.chaincodes.length) {
    throw new StatusError(status.FAILED_PRECONDITION, `no peer of channel ${channel.name} has chaincode ${chaincode}`);
  }
  const named = (id: string): ChannelPeer | undefined => channel.peers.find(({ label }) => label.name === id);

  const started = new WeakMap<SignedProposal, [ProposalState, Interpret]>();
  const start = (signed: SignedProposal): [ProposalState, Interpret] => {
    const proposal = decodeProposal(signed);
    if (proposal.hasTransientData) {
      throw new ProposalError('rejected', 'transient data would reach every spare: send it through a Gateway');
    }
    if (proposal.channel !== channel.name || proposal.chaincode !== chaincode) {
      throw new ProposalError('rejected', `the proposal is not for chaincode ${chaincode} of channel ${channel.name}`);
    }
    const state = new ProposalState('endorse', proposal, channel);
    return [state, interpretResult(state, undefined)];
  };
  /** The pipeline knows its peers by their names, and `replicate` alone does not tell how a request stands. */
  const adapt = (view: RequestView | undefined): RequestView => ({
    isSettled: () => view?.isSettled() ?? false,
    canDoWithout: (peer, _failure, isFit) =>
      view?.isSettled() === true ||
      minimalSubset(
        plan.policy,
        channel.peers.filter((other) => other.id !== peer.id && offers(other) && isFit(other)),
      ) !== undefined,
  });

  const call = ({ id }: Peer, signed: SignedProposal, view: RequestView): Observable<Reply<Endorsement>> => {
    const [state, interpret] = started.get(signed) ?? start(signed);
    started.set(signed, [state, interpret]);
    channel.heights.watchAll();
    const peer = named(id);
    if (!peer) {
      throw new ProposalError('fault', `channel ${channel.name} has no peer ${quoted(id)}`);
    }
    const lagging = new ProposalError('fault', 'its ledger is lagging');
    if (peer.lagging && view.canDoWithout(peer, lagging, (other) => channel.peer(other.id)?.healthy === true)) {
      throw lagging;
    }
    return callPeer(state, peer, view, interpret).pipe(
      map(({ value, digest, policy }) => {
        if (value.plan instanceof Error) {
          throw new ProposalError('rejected', `no policy was found for its result: ${value.plan.message}`);
        }
        return { value: value.endorsement, digest, policy };
      }),
    );
  };

  return {
    peers: channel.membership.peers$.pipe(
      map((peers) =>
        peers
          .filter(offers)
          .map(({ label: { name, mspId }, role }) => ({ id: name, mspId, ...(role !== 'peer' && { role }) })),
      ),
    ),
    policy: plan.policy,
    callCostMs: CALL_COST_MS,
    timeoutMs: channel.settings.timeoutMs,
    transport: (peer: Peer, { payload }: EndorsementRequest<SignedProposal>, view?: RequestView) =>
      defer(async () => channel.use()).pipe(mergeMap(() => call(peer, payload, adapt(view)))),
  };
}
