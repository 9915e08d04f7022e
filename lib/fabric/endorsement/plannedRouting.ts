import type { peer } from '@hyperledger/fabric-protos';
import { minimalSubset } from '../../policy/search/minimalSubset';
import type { ResolvedPolicy } from '../../policy/policy';
import type { ChannelState } from '../state/channelState';
import type { ChannelPeer } from '../channel/channelPeer';
import { type ValidationRequirements, requirementsOf } from '../planning/validationRequirements';
import type { Plan } from '../planning/planner';
import { allOf, anyOf, anyOrganization, someOrganizations } from '../planning/policies';
import type { Proposal } from '../wire/proposal';
import type { Simulation } from '../wire/simulation';
import { transientDataRecipients } from '../planning/transientDataRecipients';
import type { Demand, Routing } from '../planning/routing';

/** An endorsement whose policy follows from its result. It starts from a guess, which each reply corrects. */
export class PlannedRouting implements Routing {
  policy: ResolvedPolicy;
  plan: Plan | undefined;
  /** Why no plan could be made for a result. */
  planFailure: unknown;
  readonly preferences = [
    (member: ChannelPeer): boolean => member.healthy && this.#suits(member),
    (member: ChannelPeer): boolean => member.reachable && this.#suits(member),
    (member: ChannelPeer): boolean => this.#suits(member),
  ];
  /** Who besides the caller's organisation may see the transient data. Only that organisation's word opens it. */
  #audience: ReadonlySet<string> | undefined;
  #latest: { simulation: Simulation; interest: string; needs: ValidationRequirements } | undefined;
  readonly #plans = new Map<ChannelPeer, Plan>();

  constructor(
    private readonly channel: ChannelState,
    private readonly proposal: Proposal,
  ) {
    this.policy = anyOrganization([proposal.mspId]);
  }

  follow(plan: Plan): void {
    this.plan = plan;
    this.policy = plan.policy;
  }

  /** Forgets the guess, to learn the plan from a peer of one of these organisations. */
  startAt(organizations: readonly string[]): void {
    this.plan = undefined;
    this.policy = anyOrganization(organizations);
  }

  hasReplyFrom(mspId: string): boolean {
    return [...this.#plans.keys()].some((member) => member.mspId === mspId);
  }

  permits(member: ChannelPeer): boolean {
    const { chaincode, hasTransientData, mspId } = this.proposal;
    const maySee = !hasTransientData || member.mspId === mspId || this.#audience?.has(member.mspId) === true;
    return maySee && member.has(chaincode);
  }

  async demandFor(
    member: ChannelPeer,
    simulation: Simulation,
    interest: peer.ChaincodeInterest | undefined,
  ): Promise<Demand> {
    const { chaincode, functionName, hasTransientData, mspId } = this.proposal;
    const needs = this.#needsOf(simulation, interest);
    try {
      const plan = await this.channel.planner.plan(needs);
      this.#plans.set(member, plan);
      this.follow(plan);
      if (plan.hasKeyPolicies) {
        this.policy = this.#witnessed(plan.policy);
      }
      this.channel.planner.remember(chaincode, functionName, needs);
      if (hasTransientData && member.mspId === mspId) {
        const able = this.channel.members.filter((each) => this.#suits(each));
        this.#audience ??= transientDataRecipients(plan, mspId, able);
      }
      return { policy: this.policy, terms: plan.terms };
    } catch (error) {
      this.planFailure = error;
      throw error;
    }
  }

  /** Of peers that agree, those that the transaction needs: a witness's endorsement is left out. */
  needed(agreeing: readonly ChannelPeer[]): readonly ChannelPeer[] {
    const plan = agreeing[0] && this.#plans.get(agreeing[0]);
    return (plan?.hasKeyPolicies ? minimalSubset(plan.policy, agreeing) : undefined) ?? agreeing;
  }

  /** Peers nearly always agree, so the work is done once. */
  #needsOf(simulation: Simulation, interest: peer.ChaincodeInterest | undefined): ValidationRequirements {
    const text = JSON.stringify(interest?.toArray() ?? []);
    if (this.#latest?.simulation !== simulation || this.#latest.interest !== text) {
      const needs = requirementsOf(this.proposal.chaincode, simulation.readWriteSet, interest);
      this.#latest = { simulation, interest: text, needs };
    }
    return this.#latest.needs;
  }

  /**
   * A faulty or lagging peer could report that its own signature is all a key needs. So the caller's organisation, or
   * else two others, must report the same, where there are such peers.
   */
  #witnessed(policy: ResolvedPolicy): ResolvedPolicy {
    const able = this.channel.members.filter((member) => member.reachable && this.#suits(member));
    const organizations = able.map(({ mspId }) => mspId);
    const witness = anyOf([anyOrganization([this.proposal.mspId]), someOrganizations(2, organizations)]);
    return minimalSubset(witness, able) ? allOf([policy, witness]) : policy;
  }

  #suits(member: ChannelPeer): boolean {
    const { plan } = this;
    return !plan || (plan.chaincodes.every((name) => member.has(name)) && (plan.readers?.has(member.mspId) ?? true));
  }
}
