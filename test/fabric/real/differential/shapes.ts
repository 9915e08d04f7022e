import type { common } from '@hyperledger/fabric-protos';
import type { Step } from '../../../network/chaincode/script';
import { membersOf, peersOf, type ChaincodeDefinition } from '../../../network/channels';
import { odd } from '../../../network/hooks';
import type { FabricNode } from '../../../network/layout';
import { auditors, thePeer } from '../../../network/odd';
import { outOf, withRole } from '../../../network/principals';
import type { Caller } from './call';

/** A chaincode of the odd network, whose table is in test/network/odd.ts. */
export interface Shape extends ChaincodeDefinition {
  readonly channel: string;
  readonly members: readonly string[];
  /** The peers that can run it. */
  readonly peers: readonly FabricNode[];
}

/** Strategies that pick at random or ask everyone reach the peers that the default would come to prefer only in time. */
export const CALLERS: readonly Caller[] = [
  { mspId: 'Org1MSP', seed: 'peer0.org1' },
  { mspId: 'Org1MSP', seed: 'peer0.org1', strategy: 'all' },
  { mspId: 'Org1MSP', seed: 'peer1.org1', strategy: 'rnd-1' },
  { mspId: 'Org2MSP', seed: 'peer0.org2' },
  // Home is the caller's organisation, so the yardstick is a stock client that is connected there.
  { mspId: 'Org2MSP', seed: 'peer0.org1', gateway: 'peer0.org2' },
  { mspId: 'Org3MSP', seed: 'peer0.org3', strategy: 'open' },
  { mspId: 'Org4MSP', seed: 'peer0.org1' },
];

export const KEY_POLICIES: Readonly<Record<string, () => common.SignaturePolicyEnvelope>> = {
  org1: () => outOf(1, withRole('Org1MSP', 'PEER')),
  org2: () => outOf(1, withRole('Org2MSP', 'PEER')),
  org3: () => outOf(1, withRole('Org3MSP', 'MEMBER')),
  org1and2: () => outOf(2, withRole('Org1MSP', 'PEER'), withRole('Org2MSP', 'PEER')),
  org2or3: () => outOf(1, withRole('Org2MSP', 'MEMBER'), withRole('Org3MSP', 'MEMBER')),
  org2orNobody: () => outOf(1, withRole('Org2MSP', 'PEER'), withRole('Org3MSP', 'PEER')),
  nobody: () => outOf(1, withRole('Org3MSP', 'PEER')),
  auditors: () => outOf(1, auditors(odd)),
  'peer1.org1': () => outOf(1, thePeer(odd, 'peer1.org1')),
  'peer1.org2': () => outOf(1, thePeer(odd, 'peer1.org2')),
};

/** Steps as the chaincode takes them, with each key policy in place of its name. */
export function encode(steps: readonly Step[]): string {
  return JSON.stringify(steps, (name, value) =>
    name === 'policy' ? Buffer.from(KEY_POLICIES[value]!().serializeBinary()).toString('base64') : value,
  );
}

export function shapes(): Shape[] {
  return [odd.channel('lab'), odd.channel('open')].flatMap((channel) =>
    channel.chaincodes.map((chaincode) => ({
      ...chaincode,
      channel: channel.name,
      members: membersOf(odd, channel).map(({ mspId }) => mspId),
      peers: peersOf(odd, channel).filter(({ mspId }) => !chaincode.absentFrom?.includes(mspId)),
    })),
  );
}

export const shapeNamed = (name: string): Shape => shapes().find((shape) => shape.name === name)!;

export const implicit = (mspId: string): string => `_implicit_org_${mspId}`;

/** The peers that should hold what is written to a collection, or without one to the public state. */
export function holdersOf({ peers, collections }: Shape, collection?: string): FabricNode[] {
  const policy = String(collections?.find(({ name }) => name === collection)?.policy);
  return peers.filter(
    ({ mspId }) => !collection || collection === implicit(mspId) || policy.includes(`${mspId}.member`),
  );
}
