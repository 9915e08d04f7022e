import { discovery, gossip, type peer } from '@hyperledger/fabric-protos';
import type { Gate, Principal } from '../../policy/policy';
import { encode, entriesOf } from './bytes';
import { decode } from './decode';
import { decodeIdentity, type PeerIdentity } from './identity';
import { type Organization, toOrganization } from './organization';
import { serializeIdentity, sign, type SigningOptions } from './signProposal';

export const DISCOVER = '/discovery.Discovery/Discover';

/** A peer as discovery lists it. */
export interface AdvertisedPeer {
  readonly address: string;
  readonly mspId: string;
  readonly identity: PeerIdentity;
  readonly height: number;
  readonly chaincodes: readonly string[];
}

/** One question to the discovery service, and how to read its answer. */
export interface DiscoveryQuery<T> {
  fill(query: discovery.Query): void;
  read(result: discovery.QueryResult): T;
}

/** The service answered, and its answer is an error. */
export class DiscoveryRefusal extends Error {
  /** Peers give the same answer for a channel that they lack as for a stranger. */
  describe(channel: string): string {
    const hint = this.message === 'access denied' ? ' (no such channel, or the identity is not a Writer there)' : '';
    return `discovery failed for channel ${channel}: ${this.message}${hint}`;
  }
}

export const organizationsQuery: DiscoveryQuery<Map<string, Organization>> = {
  fill: (query) => query.setConfigQuery(new discovery.ConfigQuery()),
  read: (result) =>
    new Map(
      entriesOf(present(result.getConfigResult()).getMspsMap()).map(([id, config]) => [id, toOrganization(config)]),
    ),
};

/** The channel's peers or, given an interest, those that have its chaincodes and belong to its collections. */
export function peersQuery(filter?: peer.ChaincodeInterest): DiscoveryQuery<AdvertisedPeer[]> {
  return {
    fill(query) {
      const membership = new discovery.PeerMembershipQuery();
      membership.setFilter(filter);
      query.setPeerQuery(membership);
    },
    read: (result) =>
      entriesOf(present(result.getMembers()).getPeersByOrgMap())
        .flatMap(([, peers]) => peers.getPeersList().map(toAdvertised))
        .filter(({ address }) => address !== ''),
  };
}

/** The layouts that discovery offers for an interest, each as a rule that needs all its principals, and the peers that each principal stands for. */
export function layoutsQuery(
  interest: peer.ChaincodeInterest,
): DiscoveryQuery<{ rules: Gate[]; groups: AdvertisedPeer[][] }> {
  return {
    fill(query) {
      const chaincodes = new discovery.ChaincodeQuery();
      chaincodes.addInterests(interest);
      query.setCcQuery(chaincodes);
    },
    read(result) {
      const descriptor = present(result.getCcQueryRes()?.getContentList()[0]);
      const groups = new Map(
        entriesOf(descriptor.getEndorsersByGroupsMap()).map(([name, peers]) => [
          name,
          peers.getPeersList().map(toAdvertised),
        ]),
      );
      // Discovery has checked their roles.
      const principalOf = (group: string): Principal => ({
        kind: 'principal',
        mspId: present(groups.get(group)?.[0]).mspId,
        role: 'member',
      });
      const layouts = descriptor.getLayoutsList().map((layout): Gate => {
        const rules = entriesOf(layout.getQuantitiesByGroupMap())
          .flatMap(([group, quantity]) => Array<Principal>(quantity).fill(principalOf(group)))
          .sort((a, b) => a.mspId.localeCompare(b.mspId));
        return { kind: 'gate', n: rules.length, rules };
      });
      return { rules: layouts, groups: [...groups.values()] };
    },
  };
}

export async function signDiscovery(
  signing: SigningOptions & { readonly tlsCertHash?: Uint8Array | undefined },
  channel: string,
  question: DiscoveryQuery<unknown>,
): Promise<Buffer> {
  const authentication = new discovery.AuthInfo();
  authentication.setClientIdentity(serializeIdentity(signing.identity));
  authentication.setClientTlsCertHash(signing.tlsCertHash ?? new Uint8Array());
  const request = new discovery.Request();
  request.setAuthentication(authentication);
  const query = request.addQueries();
  query.setChannel(channel);
  question.fill(query);

  const signed = new discovery.SignedRequest();
  signed.setPayload(request.serializeBinary());
  signed.setSignature(await sign(signing, signed.getPayload_asU8()));
  return encode(signed);
}

export function readDiscovery<T>(question: DiscoveryQuery<T>, response: Uint8Array): T {
  const result = present(decode(discovery.Response, response).getResultsList()[0]);
  const error = result.getError();
  if (error) {
    throw new DiscoveryRefusal(error.getContent());
  }
  return question.read(result);
}

function toAdvertised(member: discovery.Peer): AdvertisedPeer {
  const open = (envelope: gossip.Envelope | undefined): gossip.GossipMessage | undefined =>
    envelope && decode(gossip.GossipMessage, envelope.getPayload_asU8());
  const properties = open(member.getStateInfo())?.getStateInfo()?.getProperties();
  const identity = decodeIdentity(member.getIdentity_asU8());
  return {
    address: open(member.getMembershipInfo())?.getAliveMsg()?.getMembership()?.getEndpoint() ?? '',
    mspId: identity.mspId,
    identity,
    height: properties?.getLedgerHeight() ?? 0,
    chaincodes: properties?.getChaincodesList().map((chaincode) => chaincode.getName()) ?? [],
  };
}

function present<T>(part: T | undefined): T {
  if (part === undefined) {
    throw new Error('the discovery service gave an incomplete answer');
  }
  return part;
}
