import type { Peer } from '../../core/peer';
import type { Home } from '../../core/request';
import { messageOf } from '../../core/messageOf';
import type { ResolvedPolicy } from '../../policy/policy';
import { minimalSubset } from '../../policy/search/minimalSubset';
import type { ChannelPeer } from '../channel/channelPeer';
import type { Plan } from '../planning/planner';
import { allOf, anyOf, anyOrganization, NOBODY, someOrganizations } from '../planning/policies';
import { requirementsOf } from '../planning/validationRequirements';
import type { Interpret } from './callPeer';
import type { ProposalState } from './proposalState';

/** For an endorsement whose policy follows from its result: each reply tells who must agree, and who may be asked. */
export function interpretResult(state: ProposalState, home: Home | undefined): Interpret {
  const { channel, proposal } = state;
  // Peers nearly always agree, so the work is done once.
  const plans = new Map<string, Promise<Plan | Error>>();

  return async (reply, interest) => {
    const key = `${reply.digest} ${JSON.stringify(interest?.toArray() ?? [])}`;
    const planning =
      plans.get(key) ??
      channel.planner
        .planFor(proposal, requirementsOf(proposal.chaincode, reply.simulation.readWriteSet, interest))
        .catch((error: unknown) => (error instanceof Error ? error : new Error(messageOf(error))));
    plans.set(key, planning);
    const plan = await planning;
    const value = { ...reply, plan };
    if (plan instanceof Error) {
      return { value, digest: reply.digest, policy: NOBODY };
    }

    const mayRun = (peer: ChannelPeer): boolean =>
      peer.mspId === home?.mspId || (plan.canRun(peer) && (!proposal.hasTransientData || plan.maySee(peer)));
    const witnesses = witnessesFor(plan, home, proposal.mspId, () => channel.peers.filter(mayRun));
    return {
      value,
      digest: `${reply.digest} ${plan.terms}`,
      policy: witnesses.length > 0 ? allOf([plan.policy, ...witnesses]) : plan.policy,
      peers: ({ id }: Peer) => {
        const peer = channel.peer(id);
        return peer !== undefined && mayRun(peer);
      },
    };
  };
}

/** Who must give the same result, besides those whose signatures validation demands. */
function witnessesFor(
  plan: Plan,
  home: Home | undefined,
  callerMspId: string,
  able: () => ChannelPeer[],
): ResolvedPolicy[] {
  const witnesses: ResolvedPolicy[] = [];
  if (home?.excusedBy && plan.mayBePrivate) {
    witnesses.push(anyOrganization([home.mspId]));
  }
  // A faulty or lagging peer could report that its own signature is all a key needs.
  if (plan.hasKeyPolicies && (!home || home.excusedBy)) {
    const live = able().filter(({ reachable }) => reachable);
    const organizations = live.map(({ mspId }) => mspId);
    const witness = anyOf([anyOrganization([home?.mspId ?? callerMspId]), someOrganizations(2, organizations)]);
    witnesses.push(...(minimalSubset(witness, live) ? [witness] : []));
  }
  return witnesses;
}
