import { common, msp, orderer, peer } from '@hyperledger/fabric-protos';
import { Refusal } from './chaincode';
import { mspConfigOf } from './discovery';
import { envelopeOf, type Execution } from './execution';
import { sequenceKey } from './ledger';
import { bytesOf, make } from './messages';
import type { Host } from './host';

export const SYSTEM_CHAINCODES = ['qscc', 'cscc', '_lifecycle'];

export function runSystemChaincode(host: Host, run: Execution, [name, argument]: Buffer[]): Buffer {
  if (host.network.refused.has(String(name))) throw new Refusal(`access denied for [${name}]`);
  switch (String(name)) {
    case 'GetChainInfo':
      return bytesOf(common.BlockchainInfo, {
        height: host.height,
        bootstrappingsnapshotinfo:
          host.firstBlock > 0
            ? make(common.BootstrappingSnapshotInfo, { lastblockinsnapshot: host.firstBlock - 1 })
            : undefined,
      });
    case 'GetChannels':
      return bytesOf(peer.ChannelQueryResponse, {
        channels: [make(peer.ChannelInfo, { channelId: host.network.channel })],
      });
    case 'GetChannelConfig':
      return channelConfig(host);
    case 'QueryChaincodeDefinition':
      return definition(host, run, peer.lifecycle.QueryChaincodeDefinitionArgs.deserializeBinary(argument).getName());
    default:
      throw new Refusal(`unknown function ${name}`);
  }
}

function definition({ network, height }: Host, run: Execution, chaincode: string): Buffer {
  run.read(sequenceKey(chaincode));
  const { policy, collections = {} } = network.ledger.definition(chaincode, height) ?? refuse(chaincode);
  const signed = (text: string) => ({ signaturePolicy: envelopeOf(text) });
  const config = Object.entries(collections).map(([name, collection]) => {
    const members = `OR(${collection.members.map((mspId) => `'${mspId.includes('.') ? mspId : `${mspId}.member`}'`).join()})`;
    const staticCollectionConfig = make(peer.StaticCollectionConfig, {
      name,
      memberOrgsPolicy: make(peer.CollectionPolicyConfig, signed(members)),
      endorsementPolicy: collection.policy && make(peer.ApplicationPolicy, signed(collection.policy)),
    });
    return make(peer.CollectionConfig, { staticCollectionConfig });
  });
  const byReference = { channelConfigPolicyReference: '/Channel/Application/Endorsement' };
  return bytesOf(peer.lifecycle.QueryChaincodeDefinitionResult, {
    validationPlugin: 'vscc',
    validationParameter: bytesOf(peer.ApplicationPolicy, policy ? signed(policy) : byReference),
    collections: make(peer.CollectionConfigPackage, { config }),
  });
}

function refuse(chaincode: string): never {
  throw new Refusal(`namespace ${chaincode} is not defined`, 404);
}

function channelConfig({ network }: Host): Buffer {
  const { SIGNATURE, IMPLICIT_META } = common.Policy.PolicyType;
  const endorsement = (type: number, value: Uint8Array) =>
    new Map([['Endorsement', make(common.ConfigPolicy, { policy: make(common.Policy, { type, value }) })]]);
  const organizations = network.authorities.map((authority) => {
    const value = bytesOf(msp.MSPConfig, { config: mspConfigOf(authority).serializeBinary() });
    const group = make(common.ConfigGroup, {
      values: new Map([['MSP', make(common.ConfigValue, { value })]]),
      policies: endorsement(
        SIGNATURE,
        envelopeOf(`OR('${authority.mspId}.${authority.nodeOus ? 'peer' : 'member'}')`).serializeBinary(),
      ),
    });
    return [authority.mspId, group] as const;
  });
  const rule = { subPolicy: 'Endorsement', rule: common.ImplicitMetaPolicy.Rule[network.rule] };
  const application = make(common.ConfigGroup, {
    groups: new Map(organizations),
    policies: endorsement(IMPLICIT_META, bytesOf(common.ImplicitMetaPolicy, rule)),
  });
  const batchSize = make(common.ConfigValue, { value: bytesOf(orderer.BatchSize, { maxMessageCount: 10 }) });
  const batchTimeout = make(common.ConfigValue, {
    value: bytesOf(orderer.BatchTimeout, { timeout: network.batchTimeout }),
  });
  const ordering = make(common.ConfigGroup, {
    values: new Map([
      ['BatchSize', batchSize],
      ['BatchTimeout', batchTimeout],
    ]),
  });
  return bytesOf(common.Config, {
    sequence: network.sequence,
    channelGroup: make(common.ConfigGroup, {
      groups: new Map([
        ['Application', application],
        ['Orderer', ordering],
      ]),
    }),
  });
}
