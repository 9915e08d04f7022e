import { status } from '@grpc/grpc-js';
import { defer, map } from 'rxjs';
import { quoted } from '../../input/inputError';
import type { Peer } from '../../core/peer';
import type { Reply } from '../../core/transport';
import type { ChannelState } from '../state/channelState';
import type { ChannelPeer } from '../channel/channelPeer';
import { requirementsOf } from '../planning/validationRequirements';
import type { Endorsers } from '../fabricClient';
import { ProposalError } from '../transport/proposalError';
import { decodeProposal, type SignedProposal } from '../wire/proposal';
import { StatusError } from '../wire/statusError';
import type { Endorsement } from '../wire/transaction';
import { CALL_COST_MS, type CallLimits, callPeer } from './callPeer';
import { ProposalState } from './proposalState';
import { PlannedRouting } from './plannedRouting';

/** Lends a channel's peers to a pipeline of the user's own, with the same checks on every reply. */
export async function endorsersIn(channel: ChannelState, chaincode: string, limits: CallLimits): Promise<Endorsers> {
  const offering = (members: readonly ChannelPeer[]): ChannelPeer[] =>
    members.filter((member) => member.has(chaincode));
  if (offering(channel.members).length === 0) {
    await channel.refreshIfOld();
  }
  const plan = offering(channel.members).length > 0 ? await channel.planner.plan(requirementsOf(chaincode)) : undefined;
  if (!plan?.chaincodes.length) {
    throw new StatusError(status.FAILED_PRECONDITION, `no peer of channel ${channel.name} has chaincode ${chaincode}`);
  }

  const jobs = new WeakMap<SignedProposal, ProposalState>();
  const jobFor = (signed: SignedProposal): ProposalState => {
    const proposal = decodeProposal(signed);
    if (proposal.hasTransientData) {
      throw new ProposalError('rejected', 'transient data would reach every spare: send it through a Gateway');
    }
    if (proposal.channel !== channel.name || proposal.chaincode !== chaincode) {
      throw new ProposalError('rejected', `the proposal is not for chaincode ${chaincode} of channel ${channel.name}`);
    }
    const routing = new PlannedRouting(channel, proposal);
    routing.follow(plan);
    const { transactionId } = proposal;
    const job = new ProposalState(
      { operation: 'endorse', channel: channel.name, chaincode, transactionId },
      proposal,
      channel,
      routing,
    );
    jobs.set(signed, job);
    return job;
  };
  const ask = async ({ id }: Peer, signed: SignedProposal): Promise<Reply<Endorsement>> => {
    await channel.use();
    const job = jobs.get(signed) ?? jobFor(signed);
    const member = channel.members.find(({ label }) => label.name === id);
    if (!member) {
      throw new ProposalError('fault', `channel ${channel.name} has no peer ${quoted(id)}`);
    }
    if (member.lagging && job.release(member, ({ healthy }) => healthy)) {
      throw new ProposalError('fault', 'its ledger is lagging');
    }
    const reply = await callPeer(job, member, limits);
    return { ...reply, value: reply.value.endorsement };
  };

  const toPeer = ({ label }: ChannelPeer): Peer => ({ id: label.name, mspId: label.mspId });
  return {
    peers: channel.membership.members$.pipe(map((members) => offering(members).map(toPeer))),
    policy: plan.policy,
    callCostMs: CALL_COST_MS,
    transport: (peer, { payload }) => defer(() => ask(peer, payload)),
  };
}
