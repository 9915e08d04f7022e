import { status } from '@grpc/grpc-js';
import { gateway } from '@hyperledger/fabric-protos';
import { minimalSubset } from '../../policy/search/minimalSubset';
import type { ChannelPeer } from '../channel/channelPeer';
import { UnreadablePolicy } from '../handover';
import { anyOrganization, everyOrganization } from '../planning/policies';
import { encode } from '../wire/bytes';
import { envelopeOf } from '../wire/transaction';
import { endorseFailure, NO_COMBINATION, planFailure } from './endorseFailure';
import { noPlan } from './impasses';
import { interpretNamed, interpretResult, policyWithWitnesses } from './interpretResult';
import type { Endorsed } from './proposalState';
import { type CallContext, type CallResult, homeFor, preferenceAmong, requireHome, unlessHomeless } from './route';

const NO_HOME =
  "no endorsers found in the gateway's organization; retry specifying endorsing organization(s) to protect transient data";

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
  const able = await state.channel.find(permits, (found) => missingFrom(found).length === 0);
  const missing = missingFrom(able);
  if (missing.length > 0) {
    throw noPlan(
      status.UNAVAILABLE,
      `failed to find any endorsing peers for org(s): ${missing.join(', ')}`,
      `no peer of theirs is known to have chaincode ${state.proposal.chaincode}`,
    );
  }
  const preference = preferenceAmong(able, undefined);
  const outcome = await send({
    policy: everyOrganization(organizations),
    permits,
    standing: (peer) => (state.channel.mayShortenHistory(peer) ? 'doubtful' : preference(peer)),
    interpret: interpretNamed(state),
    ...AS_THE_GATEWAY,
  });
  if (!outcome.ok) {
    throw endorseFailure(state, outcome.error, 'named');
  }
  return outcome.endorsements.map(({ reply }) => reply.value);
}

/** Starts from the plan that this function had last time. Without one that can be met, a first reply has to tell. */
async function byPlan({ state, send }: CallContext): Promise<Endorsed[]> {
  const { channel, proposal } = state;
  const permits = (peer: ChannelPeer): boolean => peer.has(proposal.chaincode);
  const able = await channel.findWithHome(permits, proposal.mspId);
  if (able.length === 0) {
    const sentence = proposal.hasTransientData ? NO_HOME : NO_COMBINATION;
    throw noPlan(
      status.FAILED_PRECONDITION,
      sentence,
      `no peer of channel ${channel.name} has chaincode ${proposal.chaincode}`,
    );
  }
  const guess = await channel.planner.guess(proposal);
  if (guess instanceof UnreadablePolicy) {
    throw planFailure(guess);
  }
  const home = homeFor(state, guess instanceof Error || guess.mayBePrivate);
  requireHome(state, home, able, proposal.hasTransientData ? NO_HOME : NO_COMBINATION);

  const plan = guess instanceof Error || !minimalSubset(guess.policy, able) ? undefined : guess;
  const mayRun = (peer: ChannelPeer): boolean => peer.mspId === home?.mspId || (plan?.canRun(peer) ?? !home);
  const policy = plan && policyWithWitnesses(state, plan, home, mayRun);
  const preference = preferenceAmong(able, home);
  const outcome = await send({
    policy:
      !policy || policy instanceof Error || !minimalSubset(policy, able)
        ? anyOrganization(able.map(({ mspId }) => mspId))
        : policy,
    leastPolicy: plan?.policy,
    permits,
    home,
    standing: (peer) => (!mayRun(peer) || channel.mayShortenHistory(peer) ? 'doubtful' : preference(peer)),
    interpret: interpretResult(state, home),
    ...AS_THE_GATEWAY,
  });
  if (!outcome.ok) {
    void channel.refreshIfOld();
    throw unlessHomeless(endorseFailure(state, outcome.error, home), home, able);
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
