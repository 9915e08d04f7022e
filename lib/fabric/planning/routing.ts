import type { peer } from '@hyperledger/fabric-protos';
import type { ResolvedPolicy } from '../../policy/policy';
import type { ChannelPeer } from '../channel/channelPeer';
import type { Plan } from './planner';
import { everyOrganization } from './policies';
import type { Simulation } from '../wire/simulation';

export type Demand = Pick<Plan, 'policy' | 'terms'>;

/** Where one call may go, and whose replies it needs. */
export interface Routing {
  /** The policy to meet, as far as is known by now. */
  readonly policy: ResolvedPolicy;
  /** Ever wider circles of peers. The first that can meet the policy is used, and failing all, every permitted peer. */
  readonly preferences: readonly ((member: ChannelPeer) => boolean)[];
  /** Whether the peer may see the proposal at all. */
  permits(member: ChannelPeer): boolean;
  /** What a peer's result must meet, where the result decides that. */
  demandFor?(
    member: ChannelPeer,
    simulation: Simulation,
    interest: peer.ChaincodeInterest | undefined,
  ): Promise<Demand>;
}

/** One endorsement from each organisation that the caller names, whatever the policy is. */
export function namedRouting(chaincode: string, organizations: readonly string[]): Routing {
  return {
    policy: everyOrganization(organizations),
    preferences: [(member) => member.healthy, (member) => member.reachable],
    permits: (member) => organizations.includes(member.mspId) && member.has(chaincode),
  };
}
