import { status } from '@grpc/grpc-js';
import { minimalSubset } from '../../policy/search/minimalSubset';
import type { Home, Standing } from '../../core/request';
import type { ChannelPeer } from '../channel/channelPeer';
import { standingFor } from '../channel/condition';
import { type Failed, noPlan, type Result } from '../gateway/result';
import { anyOrganization, everyOrganization } from '../planning/policies';
import { UnreadablePolicy } from '../planning/unreadablePolicy';
import type { ChannelState } from '../state/channelState';
import { encodeFields } from '../wire/encodeFields';
import { EndorseResponse } from '../wire/fieldNumbers';
import { envelopeOf } from '../wire/transaction';
import { endorseFailure, NO_COMBINATION, planFailure } from './endorseFailure';
import { interpretNamed, interpretResult, policyWithWitnesses } from './interpretResult';
import type { Endorsed } from './proposalState';
import { type CallContext, homeFor, missingHome, type Route } from './route';

const NO_HOME =
  "no endorsers found in the gateway's organization; retry specifying endorsing organization(s) to protect transient data";

/** As in the Gateway, a rejection rules out only the peer that gave it, and an error names all who failed. */
const AS_THE_GATEWAY = { rejectionLimit: Infinity, exhaustive: true };

/** Answers the Gateway's Endorse. The codes and the first words of its errors are the Gateway's. */
export async function endorseCall(context: CallContext): Promise<Result> {
  const { proposal, channel } = context.state;
  const used = await (context.organizations.length > 0 ? byName(context) : byPlan(context));
  if (!Array.isArray(used)) {
    return used;
  }
  const endorsements = used.map(({ endorsement }) => endorsement);
  const response = encodeFields([[EndorseResponse.preparedTransaction, envelopeOf(proposal, endorsements)]]);
  channel.commits.endorsed(
    proposal.transactionId,
    used[0]?.simulation.readWriteSet,
    context.organizations.length === 0,
  );
  return { ok: true, response, used: used.map(({ peer }) => peer) };
}

/** One endorsement from each organisation that the caller names, whatever the policy is. */
async function byName({ state, organizations, send }: CallContext): Promise<Endorsed[] | Failed> {
  const permits = (peer: ChannelPeer): boolean =>
    organizations.includes(peer.mspId) && peer.has(state.proposal.chaincode);
  const missingFrom = (peers: readonly ChannelPeer[]): string[] =>
    organizations.filter((mspId) => !peers.some((peer) => peer.mspId === mspId));
  const able = await state.channel.find(permits, (found) => missingFrom(found).length === 0);
  const missing = missingFrom(able);
  if (missing.length > 0) {
    return noPlan(
      status.UNAVAILABLE,
      `failed to find any endorsing peers for org(s): ${missing.join(', ')}`,
      `no peer of theirs is known to have chaincode ${state.proposal.chaincode}`,
    );
  }
  return send({
    policy: everyOrganization(organizations),
    permits,
    standing: standingAmong(state.channel, able, undefined),
    interpret: interpretNamed(state),
    explain: (error) => endorseFailure(state, error, 'named'),
    ...AS_THE_GATEWAY,
  });
}

/** Starts from the plan that this function had last time. Without one that can be met, a first reply has to tell. */
async function byPlan(context: CallContext): Promise<Endorsed[] | Failed> {
  const { state, send } = context;
  const { channel, proposal } = state;
  const able = await channel.findWithHome((peer) => peer.has(proposal.chaincode), state.homeMspId);
  const sentence = proposal.hasTransientData ? NO_HOME : NO_COMBINATION;
  if (able.length === 0) {
    return noPlan(
      status.FAILED_PRECONDITION,
      sentence,
      `no peer of channel ${channel.name} has chaincode ${proposal.chaincode}`,
    );
  }
  const guess = await channel.planner.guess(proposal);
  if (guess instanceof UnreadablePolicy) {
    return planFailure(guess);
  }
  const home = homeFor(context, able, guess instanceof Error || guess.mayBePrivate);
  const missing = missingHome(state, home, able, sentence);
  if (missing) {
    return missing;
  }

  const plan = guess instanceof Error || !minimalSubset(guess.policy, able) ? undefined : guess;
  const mayRun = (peer: ChannelPeer): boolean => peer.mspId === home?.mspId || (plan?.canRun(peer) ?? !home);
  const policy = plan && policyWithWitnesses(state, plan, home, mayRun);
  const route: Route = {
    policy:
      !policy || policy instanceof Error || !minimalSubset(policy, able)
        ? anyOrganization(able.map(({ mspId }) => mspId))
        : policy,
    leastPolicy: plan?.policy,
    permits: (peer) => peer.has(proposal.chaincode) && state.mayGoTo(peer, home?.mspId),
    home,
    standing: standingAmong(channel, able, home, mayRun),
    interpret: interpretResult(state, home, context.giveWay),
    explain: (error) => {
      void channel.refreshIfOld();
      return endorseFailure(state, error, home);
    },
    ...AS_THE_GATEWAY,
  };
  state.hasStandIns = !able.some(({ mspId, reachable }) => mspId === home?.mspId && reachable);
  let agreeing = await send(route);
  // Home failed in mid-call, so no peer that is known to be current confirms what the others read.
  if (Array.isArray(agreeing) && agreeing.length > 0 && agreeing.every(({ peer }) => state.unproven.has(peer))) {
    state.hasStandIns = true;
    agreeing = await send(route);
  }
  return Array.isArray(agreeing) ? withoutWitnesses(agreeing) : agreeing;
}

/** Where the user prefers some peers, the rest stand by. Home is not passed over for another organisation's sake. */
function standingAmong(
  channel: ChannelState,
  able: readonly ChannelPeer[],
  home: Home | undefined,
  mayRun: (peer: ChannelPeer) => boolean = () => true,
): (peer: ChannelPeer) => Standing {
  const preferred = able.filter(({ isPreferred }) => isPreferred);
  const isHomeLeftOut = !preferred.some(({ mspId }) => mspId === home?.mspId);
  return (peer) => {
    const standing = standingFor('endorse', channel.conditionOf(peer));
    if (standing !== 'down' && !mayRun(peer)) {
      return 'doubtful';
    }
    const isWanted = preferred.length === 0 || peer.isPreferred || (isHomeLeftOut && peer.mspId === home?.mspId);
    return standing === 'preferred' && !isWanted ? 'standby' : standing;
  };
}

/** An endorsement that validation does not need could break a set that passes. */
function withoutWitnesses(agreeing: Endorsed[]): Endorsed[] {
  const plan = agreeing[0]?.plan;
  const peers = agreeing.map(({ peer }) => peer);
  const needed = plan && !(plan instanceof Error) ? minimalSubset(plan.policy, peers) : undefined;
  return needed?.length ? needed.map((peer) => agreeing[peers.indexOf(peer)] as Endorsed) : agreeing;
}
