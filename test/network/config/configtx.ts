import { membersOf, type ChannelDefinition } from '../channels';
import { certificateOf, HOST, type Layout } from '../layout';

const meta = (Rule: string): object => ({ Type: 'ImplicitMeta', Rule });
const anyOf = (mspId: string, ...roles: string[]): object => ({
  Type: 'Signature',
  Rule: `OR(${roles.map((role) => `'${mspId}.${role}'`).join(',')})`,
});
const groupPolicies = { Readers: meta('ANY Readers'), Writers: meta('ANY Writers'), Admins: meta('MAJORITY Admins') };

/** configtx.yaml, with one profile per channel. */
export function configtxConfig(layout: Layout, channels: readonly ChannelDefinition[]): object {
  const profile = (channel: ChannelDefinition): object => ({
    Capabilities: layout.isBft ? { V3_0: true } : { V2_0: true },
    Policies: groupPolicies,
    Orderer: ordererGroup(layout, channel.batchTimeout),
    Application: applicationGroup(layout, channel),
  });
  return { Profiles: Object.fromEntries(channels.map((channel) => [channel.name, profile(channel)])) };
}

function consensus({ orderers, isBft }: Layout, batchTimeout: string): object {
  const consenters = orderers.map(({ port, tlsCert }) => ({
    Host: HOST,
    Port: port,
    ClientTLSCert: tlsCert,
    ServerTLSCert: tlsCert,
  }));
  if (!isBft) return { OrdererType: 'etcdraft', EtcdRaft: { Consenters: consenters } };
  return {
    OrdererType: 'BFT',
    ConsenterMapping: orderers.map((each, index) => ({
      ...consenters[index],
      ID: index + 1,
      MSPID: each.mspId,
      Identity: certificateOf(each),
    })),
    SmartBFT: {
      RequestBatchMaxInterval: batchTimeout,
      RequestForwardTimeout: '2s',
      RequestComplainTimeout: '20s',
      RequestAutoRemoveTimeout: '3m',
      ViewChangeResendInterval: '5s',
      ViewChangeTimeout: '20s',
      LeaderHeartbeatTimeout: '1m',
      CollectTimeout: '1s',
      IncomingMessageBufferSize: 200,
      RequestPoolSize: 100000,
      LeaderHeartbeatCount: 10,
    },
  };
}

function ordererGroup(layout: Layout, batchTimeout = '100ms'): object {
  const { mspId, organization } = layout.orderer;
  const member = anyOf(mspId, 'member');
  return {
    ...consensus(layout, batchTimeout),
    Capabilities: { V2_0: true },
    BatchTimeout: batchTimeout,
    BatchSize: { MaxMessageCount: 500, AbsoluteMaxBytes: 50 << 20, PreferredMaxBytes: 2 << 20 },
    Policies: { ...groupPolicies, BlockValidation: meta('ANY Writers') },
    Organizations: [
      {
        Name: mspId,
        ID: mspId,
        MSPDir: organization.msp,
        OrdererEndpoints: layout.orderers.map(({ address }) => address),
        Policies: { Readers: member, Writers: member, Admins: anyOf(mspId, 'admin') },
      },
    ],
  };
}

function applicationGroup(layout: Layout, channel: ChannelDefinition): object {
  const majority = meta('MAJORITY Endorsement');
  return {
    Capabilities: { V2_5: true },
    ACLs: channel.acls,
    Policies: { ...groupPolicies, Endorsement: majority, LifecycleEndorsement: majority },
    Organizations: membersOf(layout, channel).map(({ mspId, msp, nodeOUs }) => {
      const [peer, client] = nodeOUs ? ['peer', 'client'] : ['member', 'member'];
      const anchors = channel.withoutAnchorPeers ? [] : layout.peers.filter((each) => each.mspId === mspId).slice(0, 1);
      return {
        Name: mspId,
        ID: mspId,
        MSPDir: msp,
        AnchorPeers: anchors.map(({ port }) => ({ Host: HOST, Port: port })),
        Policies: {
          Readers: anyOf(mspId, 'admin', peer, client),
          Writers: channel.onlyAdminsWrite ? anyOf(mspId, 'admin') : anyOf(mspId, 'admin', client),
          Admins: anyOf(mspId, 'admin'),
          Endorsement: anyOf(mspId, peer),
        },
      };
    }),
  };
}
