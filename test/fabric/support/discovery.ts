import { discovery, gossip, msp, type peer } from '@hyperledger/fabric-protos';
import { minimalSubset, parsePolicy, resolvePolicy } from '../../../lib';
import type { Credential } from './authority';
import { bytesOf, make } from './messages';
import type { Host, HostNetwork } from './host';

export function mspConfigOf({ mspId, cert, nodeOus, revocationLists }: Credential): msp.FabricMSPConfig {
  const [peerOuIdentifier, clientOuIdentifier] = ['peer', 'client'].map((organizationalUnitIdentifier) =>
    make(msp.FabricOUIdentifier, { organizationalUnitIdentifier }),
  );
  return make(msp.FabricMSPConfig, {
    name: mspId,
    rootCerts: [Buffer.from(cert)],
    tlsRootCerts: [Buffer.from(cert)],
    fabricNodeOus: make(msp.FabricNodeOUs, { enable: nodeOus, peerOuIdentifier, clientOuIdentifier }),
    revocationList: revocationLists,
  });
}

/** Answers a `discovery.SignedRequest`. */
export function discover(network: HostNetwork, bytes: Buffer): Buffer {
  const request = discovery.Request.deserializeBinary(
    discovery.SignedRequest.deserializeBinary(bytes).getPayload_asU8(),
  );
  const results = request.getQueriesList().map((query) => make(discovery.QueryResult, answer(network, query)));
  return bytesOf(discovery.Response, { results });
}

const failure = (content: string) => ({ error: make(discovery.Error, { content }) });

function answer(network: HostNetwork, query: discovery.Query): Record<string, unknown> {
  if (query.getChannel() !== network.channel || network.refused.has('Discover')) return failure('access denied');
  if (query.hasConfigQuery()) {
    const msps = new Map(network.authorities.map((authority) => [authority.mspId, mspConfigOf(authority)]));
    return { configResult: make(discovery.ConfigResult, { msps }) };
  }
  const [call] =
    (query.getPeerQuery()?.getFilter() ?? query.getCcQuery()?.getInterestsList()[0])?.getChaincodesList() ?? [];
  const definition = call && network.ledger.definition(call.getName());
  const collection = definition?.collections?.[call.getCollectionNamesList()[0]];
  const holds = ({ mspId }: Host) => !collection || call.getNoPrivateReads() || collection.members.includes(mspId);
  const groups = groupsOf(network.peers.filter((each) => each.listed && holds(each)));
  if (query.hasPeerQuery()) return { members: make(discovery.PeerMembershipResult, { peersByOrg: groups }) };
  if (call.getKeyPoliciesList().length > 0) return pinned(network, call);
  if (!definition) return failure(`failed constructing descriptor for chaincodes:<name:"${call.getName()}" > `);
  return endorsers(network, call, collection?.policy ?? definition.policy, groups);
}

/** Its layouts have one peer of each organisation at most. */
function endorsers(
  network: HostNetwork,
  call: peer.ChaincodeCall,
  text = 'MAJORITY Endorsement',
  groups: Map<string, unknown>,
) {
  const policy = resolvePolicy(parsePolicy(text), network.ledger.mspIds);
  const subsets = [...groups.keys()].reduce((sets, mspId) => sets.flatMap((set) => [set, [...set, { mspId }]]), [
    [],
  ] as { mspId: string }[][]);
  const layouts = subsets
    .filter((set) => minimalSubset(policy, set)?.length === set.length)
    .map((set) => make(discovery.Layout, { quantitiesByGroup: new Map(set.map(({ mspId }) => [mspId, 1])) }));
  const descriptor = make(discovery.EndorsementDescriptor, {
    chaincode: call.getName(),
    endorsersByGroups: groups,
    layouts,
  });
  return { ccQueryRes: make(discovery.ChaincodeQueryResult, { content: [descriptor] }) };
}

/** The layout of a key's policy that names one peer's identity. */
function pinned(network: HostNetwork, call: peer.ChaincodeCall) {
  const identity = call.getKeyPoliciesList()[0].getIdentitiesList()[0].getPrincipal_asU8();
  const named = network.peers.filter(({ credential }) => credential.serialized.equals(identity));
  const layouts = [make(discovery.Layout, { quantitiesByGroup: new Map([[named[0].mspId, 1]]) })];
  const descriptor = make(discovery.EndorsementDescriptor, { endorsersByGroups: groupsOf(named), layouts });
  return { ccQueryRes: make(discovery.ChaincodeQueryResult, { content: [descriptor] }) };
}

function groupsOf(peers: readonly Host[]): Map<string, discovery.Peers> {
  const of = (mspId: string) =>
    make(discovery.Peers, { peers: peers.filter((each) => each.mspId === mspId).map(describe) });
  return new Map(peers.map(({ mspId }) => [mspId, of(mspId)]));
}

function describe({ advertised, height, chaincodes, credential }: Host): discovery.Peer {
  const envelope = (fields) => make(gossip.Envelope, { payload: bytesOf(gossip.GossipMessage, fields) });
  const membership = make(gossip.Member, { endpoint: advertised });
  const properties = make(gossip.Properties, {
    ledgerHeight: height,
    chaincodes: chaincodes.map((name) => make(gossip.Chaincode, { name, version: '1' })),
  });
  return make(discovery.Peer, {
    identity: credential.serialized,
    membershipInfo: envelope({ aliveMsg: make(gossip.AliveMessage, { membership }) }),
    stateInfo: envelope({ stateInfo: make(gossip.StateInfo, { properties }) }),
  });
}
