import { common, msp, orderer } from '@hyperledger/fabric-protos';
import { BinaryReader } from 'google-protobuf';
import { NOBODY, type ResolvedPolicy } from '../../policy/policy';
import { entriesOf } from './bytes';
import { decode } from './decode';
import { type Organization, toOrganization } from './organization';
import { fromEnvelope } from './policyEnvelope';

const X509_MSP = 0;
const UNIT_MS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

/** The number of a `Config`, which each update raises. It is the first field, so the rest need not be decoded. */
export function sequenceOf(config: Uint8Array): number {
  const reader = new BinaryReader(config);
  return reader.nextField() && reader.getFieldNumber() === 1 ? reader.readUint64() : 0;
}

/** A channel's configuration, as `cscc` `GetChannelConfig` returns it. */
export class ChannelConfig {
  /** The most transactions that a block holds. */
  readonly batchSize: number | undefined;
  /** How long an orderer waits for a block to fill. */
  readonly batchTimeoutMs: number | undefined;
  readonly #root: common.ConfigGroup | undefined;

  constructor(bytes: Uint8Array) {
    this.#root = decode(common.Config, bytes).getChannelGroup();
    const values = this.#root?.getGroupsMap().get('Orderer')?.getValuesMap();
    const [size, timeout] = [values?.get('BatchSize'), values?.get('BatchTimeout')];
    this.batchSize = size && decode(orderer.BatchSize, size.getValue_asU8()).getMaxMessageCount();
    this.batchTimeoutMs = timeout && durationMs(decode(orderer.BatchTimeout, timeout.getValue_asU8()).getTimeout());
  }

  /** The application organisations, by MSP id. */
  organizations(): Map<string, Organization> {
    return new Map(this.#members().map(({ config }) => [config.getName(), toOrganization(config)]));
  }

  /** One of an organisation's policies, if it has defined it. `Endorsement` is that of its implicit collection. */
  policyOf(mspId: string, name: string): ResolvedPolicy | undefined {
    const member = this.#members().find(({ config }) => config.getName() === mspId);
    return member && policyIn(member.group, name);
  }

  /** The policy at a path such as `/Channel/Application/Endorsement`. A relative path starts below `/Channel`. */
  policy(path: string): ResolvedPolicy {
    const steps = path.replace(/^\/Channel\//, '').split('/');
    const name = steps.pop() ?? '';
    const group = steps.reduce((parent, step) => parent?.getGroupsMap().get(step), this.#root);
    const policy = group && policyIn(group, name);
    if (!policy) {
      throw new Error(`the channel has no policy ${path}`);
    }
    return policy;
  }

  #members(): { group: common.ConfigGroup; config: msp.FabricMSPConfig }[] {
    const application = this.#root?.getGroupsMap().get('Application');
    return (application ? entriesOf(application.getGroupsMap()) : []).flatMap(([, group]) => {
      const value = group.getValuesMap().get('MSP');
      const config = value && decode(msp.MSPConfig, value.getValue_asU8());
      return config?.getType() === X509_MSP
        ? [{ group, config: decode(msp.FabricMSPConfig, config.getConfig_asU8()) }]
        : [];
    });
  }
}

/** Reads a duration of Go's, such as `1m2.5s`. Parts below a millisecond count for nothing. */
function durationMs(text: string): number {
  return [...text.matchAll(/([\d.]+)(ms|s|m|h)/g)].reduce(
    (sum, [, count, unit = '']) => sum + Number(count) * (UNIT_MS[unit] ?? 0),
    0,
  );
}

function policyIn(group: common.ConfigGroup, name: string): ResolvedPolicy | undefined {
  const policy = group.getPoliciesMap().get(name)?.getPolicy();
  switch (policy?.getType()) {
    case common.Policy.PolicyType.SIGNATURE:
      return fromEnvelope(decode(common.SignaturePolicyEnvelope, policy.getValue_asU8()));
    case common.Policy.PolicyType.IMPLICIT_META:
      return implicitMeta(group, decode(common.ImplicitMetaPolicy, policy.getValue_asU8()));
    default:
      return undefined;
  }
}

/** An organisation that lacks the sub-policy counts towards the threshold and never passes. */
function implicitMeta(group: common.ConfigGroup, meta: common.ImplicitMetaPolicy): ResolvedPolicy {
  const { ANY, ALL, MAJORITY } = common.ImplicitMetaPolicy.Rule;
  const policies = entriesOf(group.getGroupsMap()).map(([, child]) => policyIn(child, meta.getSubPolicy()) ?? NOBODY);
  const threshold = { [ANY]: 1, [ALL]: policies.length, [MAJORITY]: Math.floor(policies.length / 2) + 1 };
  return { kind: 'combination', n: threshold[meta.getRule()], policies };
}
