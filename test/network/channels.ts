import type { common } from '@hyperledger/fabric-protos';
import type { FabricNode, Layout, Organization } from './layout';

export interface ChaincodeDefinition {
  readonly name: string;
  /** Which of a peer's two chaincode servers runs it. A chaincode can only call one in the other slot. */
  readonly slot: 0 | 1;
  /**
   * A signature policy, or the path of one of the channel's. The channel's MAJORITY rule applies when there is none.
   * A function makes a policy that the `peer` command has no words for, and rules out the settings below.
   */
  readonly policy?: string | ((layout: Layout) => common.SignaturePolicyEnvelope);
  readonly collections?: readonly { readonly name: string; readonly [setting: string]: unknown }[];
  /** The organisations that approve it without a package, so that their peers cannot run it. */
  readonly absentFrom?: readonly string[];
}

export interface ChannelDefinition {
  readonly name: string;
  /** MSP ids. Defaults to every organisation. */
  readonly members?: readonly string[];
  /** The peers of members that are left for a test to join. */
  readonly unjoined?: readonly string[];
  readonly withoutAnchorPeers?: boolean;
  /** Leaves clients Readers, but no Writers. */
  readonly onlyAdminsWrite?: boolean;
  readonly batchTimeout?: string;
  readonly acls?: Readonly<Record<string, string>>;
  readonly chaincodes: readonly ChaincodeDefinition[];
}

export function membersOf({ organizations }: Layout, { members }: ChannelDefinition): Organization[] {
  return organizations.filter(({ mspId }) => members?.includes(mspId) ?? true);
}

export function peersOf(layout: Layout, channel: ChannelDefinition): FabricNode[] {
  const members = membersOf(layout, channel);
  return layout.peers.filter(
    ({ name, organization }) => members.includes(organization) && !channel.unjoined?.includes(name),
  );
}

const peerOf = (mspId: string): string => `'${mspId}.peer'`;

/** One channel whose only chaincode, `any`, needs a single endorsement. */
export function anyOneChannel(mspIds: readonly string[]): ChannelDefinition[] {
  return [{ name: 'lab', chaincodes: [{ name: 'any', slot: 0, policy: `OR(${mspIds.map(peerOf).join(',')})` }] }];
}

/** `lab`, with Fabric's default access rules, and `annex`, where clients may read neither definitions nor heights. */
export function usualChannels(mspIds: readonly string[]): ChannelDefinition[] {
  const all = mspIds.map(peerOf);
  const [a, b = a, c = b] = all;
  const pair = {
    policy: `OR(${a},${b})`.replaceAll('.peer', '.member'),
    requiredPeerCount: 0,
    maxPeerCount: 3,
    blockToLive: 0,
    memberOnlyRead: true,
    memberOnlyWrite: true,
  };
  const collections = [
    { name: 'pair', ...pair },
    { name: 'pairOwnPolicy', ...pair, endorsementPolicy: { signaturePolicy: `OR(${a},${b})` } },
  ];
  const admins = '/Channel/Application/Admins';
  return [
    {
      name: 'lab',
      chaincodes: [
        { name: 'majority', slot: 0, collections },
        { name: 'all', slot: 1, policy: `AND(${all.join(',')})` },
        { name: 'overlap', slot: 0, policy: `AND(OR(${a},${b}),${a})` },
        { name: 'swapped', slot: 0, policy: `AND(${a},OR(${a},${b}))` },
        { name: 'greedy', slot: 0, policy: `AND(OR(AND(${a},${b}),${c}),${a})` },
      ],
    },
    {
      name: 'annex',
      acls: { '_lifecycle/QueryChaincodeDefinition': admins, 'qscc/GetChainInfo': admins },
      // The name of a chaincode of `lab` with another policy, to catch a client that confuses the two.
      chaincodes: [{ name: 'majority', slot: 0, policy: `AND(${b},${c})` }],
    },
  ];
}
