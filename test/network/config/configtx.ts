import type { ChannelDefinition } from '../channels';
import { anchorOf, HOST, type FabricNode, type Layout } from '../layout';

const meta = (Rule: string): object => ({ Type: 'ImplicitMeta', Rule });
const anyOf = (mspId: string, ...roles: string[]): object => ({
  Type: 'Signature',
  Rule: `OR(${roles.map((role) => `'${mspId}.${role}'`).join(',')})`,
});
const groupPolicies = { Readers: meta('ANY Readers'), Writers: meta('ANY Writers'), Admins: meta('MAJORITY Admins') };

/** configtx.yaml, with one profile per channel. */
export function configtxConfig(layout: Layout, channels: readonly ChannelDefinition[]): object {
  const profile = ({ acls }: ChannelDefinition): object => ({
    Capabilities: { V2_0: true },
    Policies: groupPolicies,
    Orderer: ordererGroup(layout.orderer),
    Application: { ...applicationGroup(layout), ACLs: acls },
  });
  return { Profiles: Object.fromEntries(channels.map((channel) => [channel.name, profile(channel)])) };
}

function ordererGroup({ mspId, organization, address, port, tlsCert }: FabricNode): object {
  const member = anyOf(mspId, 'member');
  return {
    OrdererType: 'etcdraft',
    Capabilities: { V2_0: true },
    BatchTimeout: '100ms',
    BatchSize: { MaxMessageCount: 50, AbsoluteMaxBytes: 50 << 20, PreferredMaxBytes: 2 << 20 },
    EtcdRaft: { Consenters: [{ Host: HOST, Port: port, ClientTLSCert: tlsCert, ServerTLSCert: tlsCert }] },
    Policies: { ...groupPolicies, BlockValidation: meta('ANY Writers') },
    Organizations: [
      {
        Name: mspId,
        ID: mspId,
        MSPDir: organization.msp,
        OrdererEndpoints: [address],
        Policies: { Readers: member, Writers: member, Admins: anyOf(mspId, 'admin') },
      },
    ],
  };
}

function applicationGroup(layout: Layout): object {
  const majority = meta('MAJORITY Endorsement');
  return {
    Capabilities: { V2_5: true },
    Policies: { ...groupPolicies, Endorsement: majority, LifecycleEndorsement: majority },
    Organizations: layout.organizations.map((organization) => ({
      Name: organization.mspId,
      ID: organization.mspId,
      MSPDir: organization.msp,
      AnchorPeers: [{ Host: HOST, Port: anchorOf(layout, organization).port }],
      Policies: {
        Readers: anyOf(organization.mspId, 'admin', 'peer', 'client'),
        Writers: anyOf(organization.mspId, 'admin', 'client'),
        Admins: anyOf(organization.mspId, 'admin'),
        Endorsement: anyOf(organization.mspId, 'peer'),
      },
    })),
  };
}
