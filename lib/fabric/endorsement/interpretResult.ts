import type { Peer } from '../../core/peer';
import type { Home } from '../../core/request';
import { messageOf } from '../../core/messageOf';
import { NOBODY, type ResolvedPolicy } from '../../policy/policy';
import { minimalSubset } from '../../policy/search/minimalSubset';
import type { ChannelPeer } from '../channel/channelPeer';
import { mayKnowLess } from '../channel/condition';
import { fallbackOrganizations } from '../planning/fallbackOrganizations';
import type { Plan } from '../planning/planner';
import { allOf, anyOf, anyOrganization, someOrganizations } from '../planning/policies';
import { UnreadablePolicy } from '../planning/unreadablePolicy';
import type { Interpret } from './callPeer';
import type { ProposalState } from './proposalState';

/** For an endorsement whose policy follows from its result: each reply tells who must agree, and who may be asked. */
export function interpretResult(state: ProposalState, home: Home | undefined, giveWay: () => boolean): Interpret {
  const { channel, proposal } = state;
  // Peers nearly always agree, so the work is done once.
  const plans = new Map<string, Promise<Plan | Error>>();

  return async (reply, interest) => {
    const key = `${reply.digest} ${interest}`;
    const planning =
      plans.get(key) ??
      channel.planner
        .planFor(proposal, state.requirementsFor(reply, interest))
        .catch((error: unknown) => (error instanceof Error ? error : new Error(messageOf(error))));
    plans.set(key, planning);
    const plan = await planning;
    const mayRun = (peer: ChannelPeer): boolean =>
      peer.mspId === home?.mspId ||
      (!(plan instanceof Error) && plan.canRun(peer) && (!proposal.hasTransientData || plan.maySee(peer)));
    const policy = plan instanceof Error ? plan : policyWithWitnesses(state, plan, home, mayRun);
    if (!(plan instanceof Error) && needsOutsider(state, plan)) {
      return { value: { ...reply, plan }, digest: reply.digest, policy: NOBODY };
    }
    if (plan instanceof Error || policy instanceof Error) {
      return { value: { ...reply, plan: policy as Error }, digest: reply.digest, policy: NOBODY };
    }
    // Only the Gateway can tell whether a peer has failed for it too, and where it would then take transient data.
    const fallbacks = proposal.hasTransientData ? fallbacksOf(state, plan, policy, mayRun) : undefined;
    const withheld = fallbacks?.size && giveWay() ? fallbacks : undefined;
    state.isWithheld ||= withheld !== undefined;
    const value = { ...reply, plan };
    return {
      value,
      digest: `${reply.digest} ${plan.terms}`,
      policy,
      peers: ({ id }: Peer) => {
        const peer = channel.peer(id);
        // The home peer that confirms another organisation's result must have as much history as the seed.
        const wouldVouch = peer?.mspId === home?.mspId && reply.peer.mspId !== home?.mspId;
        const isFit = peer !== undefined && mayRun(peer) && !withheld?.has(peer.mspId);
        return isFit && !(wouldVouch && mayKnowLess(channel.conditionOf(peer)));
      },
    };
  };
}

/** A plan lasts only as long as the channel's peers stay the same. */
const lastFallbacks = new WeakMap<Plan, { policy: ResolvedPolicy; homeMspId: string; fallbacks: Set<string> }>();

function fallbacksOf(
  { channel, homeMspId }: ProposalState,
  plan: Plan,
  policy: ResolvedPolicy,
  mayRun: (peer: ChannelPeer) => boolean,
): ReadonlySet<string> {
  let last = lastFallbacks.get(plan);
  if (last?.policy !== policy || last.homeMspId !== homeMspId) {
    const able = channel.peers.filter((peer) => mayRun(peer) && plan.chaincodes.every((name) => peer.has(name)));
    lastFallbacks.set(plan, (last = { policy, homeMspId, fallbacks: fallbackOrganizations(policy, able, homeMspId) }));
  }
  return last.fallbacks;
}

/** As in the Gateway, transient data leaves home only if the members of its collections can meet the policy alone. */
export function needsOutsider({ channel, proposal, homeMspId }: ProposalState, plan: Plan): boolean {
  if (!proposal.hasTransientData || plan.collections.length === 0) {
    return false;
  }
  const members = channel.peers.filter(
    (peer) => plan.canRun(peer) && (peer.mspId === homeMspId ? plan.maySign(peer) : plan.maySee(peer)),
  );
  return minimalSubset(plan.policy, members) === undefined;
}

/**
 * For a call to named organisations, whose policy is the caller's business. But where a policy tells peers apart, it
 * matters which of them the Gateway would take, and that is known only of a seed.
 */
export function interpretNamed(state: ProposalState): Interpret {
  const { channel } = state;
  return async (value, interest) => {
    const { peer, digest } = value;
    const isUnnamed = peer.seedRank === Infinity && channel.settings.mayHandOver;
    const plan =
      (isUnnamed || channel.conditionOf(peer).isSeedsSibling) &&
      (await channel.planner.plan(state.requirementsFor(value, interest)).catch((error: unknown) => error));
    return plan instanceof UnreadablePolicy
      ? { value: { ...value, plan }, digest: peer.id, policy: NOBODY }
      : { value, digest };
  };
}

/** The plan's policy, and who else must give the same result although validation does not need their signatures. */
export function policyWithWitnesses(
  { channel, proposal }: ProposalState,
  plan: Plan,
  home: Home | undefined,
  mayRun: (peer: ChannelPeer) => boolean,
): ResolvedPolicy | UnreadablePolicy {
  const witnesses: ResolvedPolicy[] = [];
  if (home?.excusedBy && plan.mayBePrivate) {
    witnesses.push(anyOrganization([home.mspId]));
  }
  // A faulty or lagging peer could report that its own signature is all a key needs.
  if (plan.hasKeyPolicies && (!home || home.excusedBy)) {
    const live = channel.peers.filter((peer) => peer.reachable && mayRun(peer));
    const organizations = live.map(({ mspId }) => mspId);
    const witness = anyOf([anyOrganization([home?.mspId ?? proposal.mspId]), someOrganizations(2, organizations)]);
    witnesses.push(...(minimalSubset(witness, live) ? [witness] : []));
  }
  // Where these can be met, transient data goes to the organisations that the Gateway would show it to.
  if (proposal.hasTransientData && plan.readPolicies.length > 0) {
    const live = channel.peers.filter((peer) => peer.reachable && mayRun(peer));
    witnesses.push(...(minimalSubset(allOf([plan.policy, ...plan.readPolicies]), live) ? plan.readPolicies : []));
  }
  for (const keeps of plan.keepers) {
    const able = channel.peers.filter((peer) => mayRun(peer) && peer.has(proposal.chaincode));
    const members = able.filter(keeps).map(({ mspId }) => mspId);
    const whole = members.filter((mspId) => able.every((peer) => peer.mspId !== mspId || keeps(peer)));
    if (whole.length === 0 && members.length > 0) {
      return new UnreadablePolicy(
        `a collection of chaincode ${proposal.chaincode} tells one organisation's peers apart`,
      );
    }
    if (!(home && whole.includes(home.mspId))) {
      witnesses.push(anyOrganization(whole));
    }
  }
  return witnesses.length > 0 ? allOf([plan.policy, ...witnesses]) : plan.policy;
}
