import { status } from '@grpc/grpc-js';
import { gateway } from '@hyperledger/fabric-protos';
import { minimalSubset } from '../../policy/search/minimalSubset';
import type { ChannelPeer } from '../channel/channelPeer';
import { anyOrganization, everyOrganization } from '../planning/policies';
import { encode } from '../wire/bytes';
import { StatusError } from '../wire/statusError';
import { envelopeOf } from '../wire/transaction';
import { endorseFailure, NO_COMBINATION } from './endorseFailure';
import { interpretResult } from './interpretResult';
import type { Endorsed } from './proposalState';
import { type CallContext, type CallResult, homeFor } from './route';

/** As in the Gateway, a rejection rules out only the peer that gave it, and an error names all who failed. */
const AS_THE_GATEWAY = { rejectionLimit: Infinity, exhaustive: true };

/** Answers the Gateway's Endorse. The codes and the first words of its errors are the Gateway's. */
export async function endorseCall(context: CallContext): Promise<CallResult> {
  const { proposal, channel } = context.state;
  const used = await (context.organizations.length > 0 ? byName(context) : byPlan(context));
  const endorsements = used.map(({ endorsement }) => endorsement);
  const response = new gateway.EndorseResponse();
  response.setPreparedTransaction(envelopeOf(proposal, endorsements));
  channel.commits.endorsed(proposal.transactionId, used[0]?.simulation.readWriteSet);
  return { response: encode(response), used: used.map(({ peer }) => peer) };
}

/** One endorsement from each organisation that the caller names, whatever the policy is. */
async function byName({ state, organizations, send }: CallContext): Promise<Endorsed[]> {
  const permits = (peer: ChannelPeer): boolean =>
    organizations.includes(peer.mspId) && peer.has(state.proposal.chaincode);
  const missingFrom = (peers: readonly ChannelPeer[]): string[] =>
    organizations.filter((mspId) => !peers.some((peer) => peer.mspId === mspId));
  const missing = missingFrom(await state.channel.find(permits, (found) => missingFrom(found).length === 0));
  if (missing.length > 0) {
    throw new StatusError(status.UNAVAILABLE, `failed to find any endorsing peers for org(s): ${missing.join(', ')}`);
  }
  const outcome = await send({ policy: everyOrganization(organizations), permits, ...AS_THE_GATEWAY });
  if (!outcome.ok) {
    throw endorseFailure(state, outcome.error, 'named');
  }
  return outcome.endorsements.map(({ reply }) => reply.value);
}

/** Starts from the plan that this function had last time. Without one that can be met, a first reply has to tell. */
async function byPlan({ state, send }: CallContext): Promise<Endorsed[]> {
  const { channel, proposal } = state;
  const permits = (peer: ChannelPeer): boolean => peer.has(proposal.chaincode);
  const able = await channel.find(permits);
  const guess = able.length > 0 ? await channel.planner.guess(proposal) : undefined;
  const home = homeFor(state, guess?.mayBePrivate ?? true);
  if (home.confidential && !able.some(({ mspId }) => mspId === home.mspId)) {
    const advice = 'retry specifying endorsing organization(s) to protect transient data';
    throw new StatusError(status.FAILED_PRECONDITION, `no endorsers found in the gateway's organization; ${advice}`);
  }
  if (able.length === 0) {
    const cause = `no peer of channel ${channel.name} has chaincode ${proposal.chaincode}`;
    throw new StatusError(status.FAILED_PRECONDITION, `${NO_COMBINATION}: ${cause}`);
  }

  const plan = guess && minimalSubset(guess.policy, able) ? guess : undefined;
  const outcome = await send({
    policy: plan?.policy ?? anyOrganization(able.map(({ mspId }) => mspId)),
    permits,
    home,
    standing: (peer) => (peer.mspId === home.mspId || plan?.canRun(peer) ? 'preferred' : 'doubtful'),
    interpret: interpretResult(state, home),
    ...AS_THE_GATEWAY,
  });
  if (!outcome.ok) {
    void channel.refreshIfOld();
    throw endorseFailure(state, outcome.error, home);
  }
  return withoutWitnesses(outcome.endorsements.map(({ reply }) => reply.value));
}

/** An endorsement that validation does not need could break a set that passes. */
function withoutWitnesses(agreeing: Endorsed[]): Endorsed[] {
  const plan = agreeing[0]?.plan;
  const peers = agreeing.map(({ peer }) => peer);
  const needed = plan && !(plan instanceof Error) ? minimalSubset(plan.policy, peers) : undefined;
  return needed?.length ? needed.map((peer) => agreeing[peers.indexOf(peer)] as Endorsed) : agreeing;
}
