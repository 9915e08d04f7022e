import { common, msp } from '@hyperledger/fabric-protos';
import type { ResolvedPolicy } from '../../policy/policy';
import { entriesOf } from './bytes';
import { type Organization, toOrganization } from './organization';
import { fromEnvelope } from './policyEnvelope';

const X509_MSP = 0;
const NEVER: ResolvedPolicy = { kind: 'gate', n: 1, rules: [] };

/** A channel's configuration, as `cscc` `GetChannelConfig` returns it. */
export class ChannelConfig {
  readonly #root: common.ConfigGroup | undefined;

  constructor(bytes: Uint8Array) {
    this.#root = common.Config.deserializeBinary(bytes).getChannelGroup();
  }

  /** The application organisations, by MSP id. */
  organizations(): Map<string, Organization> {
    const application = this.#root?.getGroupsMap().get('Application');
    const configs = (application ? entriesOf(application.getGroupsMap()) : [])
      .flatMap(([, group]) => group.getValuesMap().get('MSP') ?? [])
      .map((value) => msp.MSPConfig.deserializeBinary(value.getValue_asU8()))
      .filter((config) => config.getType() === X509_MSP)
      .map((config) => msp.FabricMSPConfig.deserializeBinary(config.getConfig_asU8()));
    return new Map(configs.map((config) => [config.getName(), toOrganization(config)]));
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
}

function policyIn(group: common.ConfigGroup, name: string): ResolvedPolicy | undefined {
  const policy = group.getPoliciesMap().get(name)?.getPolicy();
  switch (policy?.getType()) {
    case common.Policy.PolicyType.SIGNATURE:
      return fromEnvelope(common.SignaturePolicyEnvelope.deserializeBinary(policy.getValue_asU8()));
    case common.Policy.PolicyType.IMPLICIT_META:
      return implicitMeta(group, common.ImplicitMetaPolicy.deserializeBinary(policy.getValue_asU8()));
    default:
      return undefined;
  }
}

/** An organisation that lacks the sub-policy counts towards the threshold and never passes. */
function implicitMeta(group: common.ConfigGroup, meta: common.ImplicitMetaPolicy): ResolvedPolicy {
  const { ANY, ALL, MAJORITY } = common.ImplicitMetaPolicy.Rule;
  const policies = entriesOf(group.getGroupsMap()).map(([, child]) => policyIn(child, meta.getSubPolicy()) ?? NEVER);
  const threshold = { [ANY]: 1, [ALL]: policies.length, [MAJORITY]: Math.floor(policies.length / 2) + 1 };
  return { kind: 'combination', n: threshold[meta.getRule()], policies };
}
