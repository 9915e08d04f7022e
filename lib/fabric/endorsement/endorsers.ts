import { status } from '@grpc/grpc-js';
import { context } from '@opentelemetry/api';
import { defer, map, mergeMap, type Observable } from 'rxjs';
import type { Peer } from '../../core/peer';
import type { EndorsementRequest, Home } from '../../core/request';
import { DEFAULT_TIMEOUT_MS } from '../../core/timers';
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
import { sha256 } from '../wire/signProposal';
import type { Endorsement } from '../wire/transaction';
import { CALL_COST_MS, callPeer, type Interpret } from './callPeer';
import { isFit } from './catchUp';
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
    const state = new ProposalState('endorse', proposal, channel, { context: context.active() });
    return [state, interpretResult(state, undefined, () => false)];
  };
  /** The pipeline knows its peers by their names, and `replicate` alone does not tell how a request stands. */
  const adapt = (view: RequestView | undefined, home: Home | undefined): RequestView => ({
    isSettled: () => view?.isSettled() ?? false,
    canDoWithout: (lost, failure, passes) => {
      const fit = channel.peers.filter((peer) => peer.id !== lost.id && offers(peer) && passes(peer));
      const names = fit.map(({ label }) => label.name);
      const hasHome = lost.mspId !== home?.mspId || fit.some(({ mspId }) => mspId === home.mspId);
      return view
        ? view.canDoWithout({ id: channel.labelOf(lost).name, mspId: lost.mspId }, failure, ({ id }) =>
            names.includes(id),
          )
        : hasHome && minimalSubset(plan.policy, fit) !== undefined;
    },
  });

  const call = (
    { id }: Peer,
    { payload: signed, home }: EndorsementRequest<SignedProposal>,
    given: RequestView | undefined,
  ): Observable<Reply<Endorsement>> => {
    const view = adapt(given, home);
    const [state, interpret] = started.get(signed) ?? start(signed);
    started.set(signed, [state, interpret]);
    state.hasStandIns = !home || home.excusedBy !== undefined;
    channel.heights.watchAll();
    const peer = named(id);
    if (!peer) {
      throw new ProposalError('fault', `channel ${channel.name} has no peer ${quoted(id)}`);
    }
    const lagging = new ProposalError('fault', 'its ledger is lagging');
    if (
      channel.conditionOf(peer).ledger === 'lagging' &&
      view.canDoWithout(peer, lagging, (other) => isFit(channel, other))
    ) {
      throw lagging;
    }
    return callPeer(state, peer, view, interpret).pipe(
      map(({ value: { plan, endorsement }, policy }) => {
        if (plan instanceof Error) {
          throw new ProposalError('rejected', `no policy was found for its result: ${plan.message}`);
        }
        // By content, since a caller's pipeline may give each peer its own copy of the proposal.
        const digest = `${sha256(endorsement.payload).toString('base64')} ${plan?.terms ?? ''}`;
        return { value: endorsement, digest, policy };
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
    channelRate: channel.rate.perSecond,
    clients: channel.settings.clients,
    timeoutMs: channel.settings.timeoutMs ?? DEFAULT_TIMEOUT_MS,
    transport: (peer: Peer, request: EndorsementRequest<SignedProposal>, view?: RequestView) =>
      defer(async () => channel.use()).pipe(mergeMap(() => call(peer, request, view))),
  };
}
