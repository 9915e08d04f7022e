import path from 'node:path';
import { connect } from '@hyperledger/fabric-gateway';
import { peer as protos, type common } from '@hyperledger/fabric-protos';
import { anchorsOf, asAdmin, orderingFlags } from './administration';
import { peersOf, type ChaincodeDefinition, type ChannelDefinition } from './channels';
import { credentialsOf, stockClient } from './credentials';
import { eventually } from './eventually';
import { save } from './files';
import { genesisBlockOf, type ChaincodePackage } from './generate';
import { HOST, PORTS, type FabricNode, type Layout } from './layout';
import { program, run } from './programs';

const { lifecycle } = protos;

/** Creates the channels on running nodes, joins the peers and defines the chaincodes. */
export async function deploy(
  layout: Layout,
  channels: readonly ChannelDefinition[],
  packages: readonly ChaincodePackage[],
): Promise<void> {
  for (const { name } of channels) {
    for (const orderer of layout.orderers)
      await eventually(`channel ${name}`, () => createChannel(layout, orderer, name));
  }
  await Promise.all(
    layout.peers.map(async (peer) => {
      for (const { name } of channels.filter((channel) => peersOf(layout, channel).includes(peer))) {
        const join = ['channel', 'join', '-b', genesisBlockOf(layout, name)];
        await eventually(`${peer.name} to join ${name}`, () => asAdmin(peer, join));
      }
      for (const { file } of packages) await asAdmin(peer, ['lifecycle', 'chaincode', 'install', file]);
    }),
  );
  await Promise.all(
    channels.flatMap((channel) =>
      channel.chaincodes.map(({ policy, ...chaincode }) =>
        typeof policy === 'function'
          ? defineByGateway(layout, channel, chaincode.name, policy(layout), packages[chaincode.slot]!.id)
          : defineByCommand(layout, channel, chaincode, policy, packages[chaincode.slot]!.id),
      ),
    ),
  );
}

/** Waits until the discovery service of each peer lists all the peers, with all their chaincodes. */
export async function discoverable(layout: Layout, channels: readonly ChannelDefinition[]): Promise<void> {
  for (const channel of channels.filter(({ withoutAnchorPeers }) => !withoutAnchorPeers)) {
    const peers = peersOf(layout, channel);
    const isReady = ({ MSPID, Chaincodes }: ListedPeer): boolean =>
      channel.chaincodes.every(({ name, absentFrom }) => absentFrom?.includes(MSPID) || Chaincodes?.includes(name));
    for (const peer of peers) {
      const check = async (): Promise<void> => {
        const ready = (await listedBy(peer, channel.name)).filter(isReady);
        if (ready.length < peers.length) throw new Error(`it lists ${ready.length} of ${peers.length} peers`);
      };
      await eventually(`discovery of ${channel.name} on ${peer.name}`, check, 90);
    }
  }
}

export interface ListedPeer {
  readonly MSPID: string;
  readonly Endpoint: string;
  readonly Chaincodes?: readonly string[];
}

/** What a peer's discovery service tells its administrator. */
export async function listedBy(peer: FabricNode, channel: string): Promise<ListedPeer[]> {
  const { key, cert, tlsKey, tlsCert } = peer.organization.admin;
  const tls = ['--peerTLSCA', peer.tlsCa, '--tlsKey', tlsKey, '--tlsCert', tlsCert];
  const identity = [...tls, '--userKey', key, '--userCert', cert, '--MSP', peer.mspId];
  const query = [...identity, 'peers', '--channel', channel, '--server', peer.address];
  return JSON.parse(await run(program('discover'), query)) as ListedPeer[];
}

function createChannel(layout: Layout, { port, tlsCa, organization }: FabricNode, channel: string): Promise<string> {
  return run(program('osnadmin'), [
    ...['channel', 'join', '--channelID', channel, '--config-block', genesisBlockOf(layout, channel)],
    ...['-o', `${HOST}:${port + PORTS.admin}`, '--ca-file', tlsCa],
    ...['--client-cert', organization.admin.tlsCert, '--client-key', organization.admin.tlsKey],
  ]);
}

async function defineByCommand(
  layout: Layout,
  channel: ChannelDefinition,
  { name, collections, absentFrom }: ChaincodeDefinition,
  policy: string | undefined,
  packageId: string,
): Promise<void> {
  const definition = [...orderingFlags(layout), '-C', channel.name, '-n', name, '-v', '1', '--sequence', '1'];
  if (policy) definition.push(policy.startsWith('/') ? '--channel-config-policy' : '--signature-policy', policy);
  if (collections) {
    definition.push('--collections-config', save(path.join(layout.dir, `${channel.name}.${name}.json`), collections));
  }

  const anchors = anchorsOf(layout, channel);
  const approve = (peer: FabricNode): Promise<string> => {
    const source = absentFrom?.includes(peer.mspId) ? [] : ['--package-id', packageId];
    return asAdmin(peer, ['lifecycle', 'chaincode', 'approveformyorg', ...definition, ...source]);
  };
  await Promise.all(anchors.map((peer) => eventually(`${peer.mspId} to approve ${name}`, () => approve(peer))));

  const endorsers = anchors.flatMap((peer) => ['--peerAddresses', peer.address, '--tlsRootCertFiles', peer.tlsCa]);
  const commit = ['lifecycle', 'chaincode', 'commit', ...definition, ...endorsers];
  await eventually(`the definition of ${name}`, () => asAdmin(anchors[0]!, commit));
}

async function defineByGateway(
  layout: Layout,
  channel: ChannelDefinition,
  name: string,
  envelope: common.SignaturePolicyEnvelope,
  packageId: string,
): Promise<void> {
  const policy = new protos.ApplicationPolicy();
  policy.setSignaturePolicy(envelope);
  const approval = new lifecycle.ApproveChaincodeDefinitionForMyOrgArgs();
  const commit = new lifecycle.CommitChaincodeDefinitionArgs();
  for (const definition of [approval, commit]) {
    definition.setName(name);
    definition.setVersion('1');
    definition.setSequence(1);
    definition.setValidationParameter(policy.serializeBinary());
  }
  const [source, local] = [new lifecycle.ChaincodeSource(), new lifecycle.ChaincodeSource.Local()];
  local.setPackageId(packageId);
  source.setLocalPackage(local);
  approval.setSource(source);

  const submit = async (endorsers: FabricNode[], transaction: string, argument: Uint8Array): Promise<void> => {
    const client = stockClient(endorsers[0]!);
    const gateway = connect({ client, ...credentialsOf(endorsers[0]!.organization, 'admin') });
    const contract = gateway.getNetwork(channel.name).getContract('_lifecycle');
    const options = { arguments: [argument], endorsingOrganizations: endorsers.map(({ mspId }) => mspId) };
    await eventually(`${transaction} of ${name}`, () => contract.submit(transaction, options)).finally(() =>
      client.close(),
    );
  };
  const anchors = anchorsOf(layout, channel);
  await Promise.all(
    anchors.map((peer) => submit([peer], 'ApproveChaincodeDefinitionForMyOrg', approval.serializeBinary())),
  );
  await submit(anchors, 'CommitChaincodeDefinition', commit.serializeBinary());
}
