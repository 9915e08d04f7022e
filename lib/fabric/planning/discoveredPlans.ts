import { type common, peer } from '@hyperledger/fabric-protos';
import type { ResolvedPolicy } from '../../policy/policy';
import type { ChannelPeer } from '../channel/channelPeer';
import type { Queries } from '../channel/queries';
import { UnreadablePolicy } from './unreadablePolicy';
import { type AdvertisedPeer, layoutsQuery, peersQuery } from '../wire/discovery';
import { anyOf } from './policies';

/** What discovery tells of policies and collections that we may not read, or cannot express. */
export class DiscoveredPlans {
  constructor(
    private readonly queries: Queries,
    private readonly peers: () => readonly ChannelPeer[],
  ) {}

  /**
   * The policy of a chaincode, or of one of its collections or keys.
   *
   * @throws UnreadablePolicy if it tells one organisation's peers apart, which our policies cannot.
   */
  async policyOf(chaincode: string, part?: string | common.SignaturePolicyEnvelope): Promise<ResolvedPolicy> {
    const call = callOf(chaincode, typeof part === 'string' ? [part] : []);
    call.setNoPrivateReads(true);
    if (typeof part === 'object') {
      call.addKeyPolicies(part);
      call.setDisregardNamespacePolicy(true);
    }
    const checkGroup = (group: readonly AdvertisedPeer[]): void => {
      const siblings = this.peers().filter((each) => each.mspId === group[0]?.mspId && each.has(chaincode));
      if (
        siblings.some(
          ({ id, missingSince }) => missingSince === undefined && !group.some(({ address }) => address === id),
        )
      ) {
        throw new UnreadablePolicy(
          `a policy of chaincode ${chaincode} tells the peers of ${group[0]?.mspId ?? ''} apart`,
        );
      }
    };
    const { answer: layouts } = await this.queries.discover(layoutsQuery(interestOf(call)));
    layouts.groups.forEach(checkGroup);
    return anyOf(layouts.rules);
  }

  async membersOf(chaincode: string, collection: string): Promise<(each: ChannelPeer) => boolean> {
    const { answer } = await this.queries.discover(peersQuery(interestOf(callOf(chaincode, [collection]))));
    return ({ id }) => answer.some(({ address }) => address === id);
  }
}

function callOf(chaincode: string, collections: string[]): peer.ChaincodeCall {
  const call = new peer.ChaincodeCall();
  call.setName(chaincode);
  call.setCollectionNamesList(collections);
  return call;
}

function interestOf(call: peer.ChaincodeCall): peer.ChaincodeInterest {
  const interest = new peer.ChaincodeInterest();
  interest.addChaincodes(call);
  return interest;
}
