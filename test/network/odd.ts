import { reissueIdentities, reissueTls } from './certificates';
import type { ChaincodeDefinition, ChannelDefinition } from './channels';
import type { Layout } from './layout';
import { Network } from './network';
import { exactly, inUnit, outOf, withRole } from './principals';

const [ORG1, ORG2, ORG3] = ["'Org1MSP.peer'", "'Org2MSP.peer'", "'Org3MSP.member'"];
const ANY = `OR(${ORG1},${ORG2},${ORG3})`;
const WITH_PEERS = ['Org1MSP', 'Org2MSP', 'Org3MSP'];
const TWO = ['Org1MSP', 'Org2MSP'];

function collection(name: string, principals: string[], settings: object = {}) {
  const policy = `OR(${principals.map((principal) => `'${principal}'`).join()})`;
  const usual = { requiredPeerCount: 0, maxPeerCount: 4, blockToLive: 0, memberOnlyRead: true, memberOnlyWrite: false };
  return { name, policy, ...usual, ...settings };
}

const pair = collection('pair', ['Org1MSP.member', 'Org2MSP.member'], { memberOnlyWrite: true });
/** Kept only where the proposal ran. */
const solo = collection('solo', ['Org1MSP.member'], { maxPeerCount: 0 });
const inbox = collection('inbox', ['Org2MSP.member'], { maxPeerCount: 0, memberOnlyRead: false });
/** Org2's users may read it, but its peers do not hold it. */
const clients = collection('clients', ['Org1MSP.member', 'Org3MSP.member', 'Org2MSP.client']);
const signed = collection('signed', ['Org1MSP.member', 'Org2MSP.member'], {
  requiredPeerCount: 1,
  endorsementPolicy: { signaturePolicy: `OR(${ORG2})` },
});
const guests = collection('guests', ['Org1MSP.member', 'Org4MSP.member']);

/** The unit of peer1.org2 alone. */
export const auditors = ({ organizations }: Layout) => inUnit(organizations[1]!, 'audit');
export const thePeer = ({ peers }: Layout, name: string) => exactly(peers.find((peer) => peer.name === name)!);

/** The shapes that a chaincode can give a network. Those in slot 1 can be called by the others. */
const SHAPES: readonly ChaincodeDefinition[] = [
  { name: 'any', slot: 0, policy: ANY },
  { name: 'anyPrivate', slot: 0, policy: ANY, collections: [pair, solo, inbox, signed] },
  { name: 'majority', slot: 0 },
  { name: 'majorityPrivate', slot: 0, collections: [pair, solo, clients, signed] },
  { name: 'all', slot: 0, policy: `AND(${ORG1},${ORG2},${ORG3})`, collections: [pair] },
  { name: 'others', slot: 0, policy: `AND(${ORG2},${ORG3})`, collections: [inbox, clients] },
  // Org3 has no NodeOUs, so nobody is its peer.
  { name: 'roles', slot: 0, policy: `OR(${ORG2},'Org3MSP.peer')` },
  { name: 'overlap', slot: 0, policy: `AND(OR(${ORG1},${ORG2}),${ORG1})` },
  { name: 'twoOfOne', slot: 0, policy: `OR(AND(${ORG2},${ORG2}),AND(${ORG1},${ORG3}))` },
  { name: 'unit', slot: 0, policy: (layout) => outOf(2, withRole('Org1MSP', 'PEER'), auditors(layout)) },
  {
    name: 'identity',
    slot: 0,
    policy: (layout) => outOf(1, thePeer(layout, 'peer1.org1'), thePeer(layout, 'peer0.org2')),
  },
  { name: 'reference', slot: 0, policy: '/Channel/Application/Org3MSP/Endorsement' },
  { name: 'remote', slot: 0, policy: ANY, absentFrom: ['Org1MSP'] },
  { name: 'remotePrivate', slot: 0, policy: ANY, absentFrom: ['Org1MSP'], collections: [inbox] },
  { name: 'calledAny', slot: 1, policy: ANY, collections: [pair, solo] },
  { name: 'calledMajority', slot: 1 },
  { name: 'calledOrg2', slot: 1, policy: `OR(${ORG2})` },
];

const CHANNELS: ChannelDefinition[] = [
  { name: 'lab', members: WITH_PEERS, batchTimeout: '250ms', chaincodes: SHAPES },
  {
    name: 'open',
    batchTimeout: '250ms',
    chaincodes: [{ name: 'hosted', slot: 0, policy: ANY, collections: [guests, solo] }],
  },
  { name: 'changing', members: WITH_PEERS, chaincodes: [{ name: 'majority', slot: 0 }] },
  {
    name: 'late',
    members: TWO,
    unjoined: ['peer1.org1', 'peer1.org2'],
    chaincodes: [{ name: 'majority', slot: 0, collections: [pair] }],
  },
  {
    name: 'readers',
    members: ['Org1MSP'],
    onlyAdminsWrite: true,
    acls: { 'peer/Propose': '/Channel/Application/Readers' },
    chaincodes: [{ name: 'majority', slot: 0 }],
  },
];

/**
 * Starts a network in which no two organisations are alike. Org1 has two plain peers. Org2 has two, one of them in the
 * unit `audit`, and intermediate CAs for identities and TLS. Org3 has one, no NodeOUs, and an intermediate CA for its
 * TLS root. Org4 has only users, and is only in the channel `open`.
 */
export function startOddNetwork(basePort: number): Promise<Network> {
  return Network.start({
    basePort,
    orderers: 3,
    organizations: 4,
    peersPerOrganization: [2, 2, 1, 0],
    withoutNodeOUs: ['Org3MSP'],
    channels: () => CHANNELS,
    async reissue(layout) {
      const [, org2, org3] = layout.organizations;
      await reissueIdentities(layout, org2!, { 'peer1.org2': 'audit' });
      await reissueTls(layout, org2!, 'intermediate');
      await reissueTls(layout, org3!, 'root');
    },
    peerSettings: {
      CORE_LEDGER_HISTORY_ENABLEHISTORYDATABASE: 'true',
      // Peers never fetch private data that they lack: a search for a lost write holds its block up for 20 s.
      CORE_PEER_GOSSIP_PVTDATA_PULLRETRYTHRESHOLD: '1ns',
      CORE_PEER_GOSSIP_PVTDATA_RECONCILIATIONENABLED: 'false',
    },
  });
}
