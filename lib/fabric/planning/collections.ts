import type { Principal, ResolvedPolicy } from '../../policy/policy';
import { admits } from '../../policy/roles';
import type { ChannelPeer } from '../channel/channelPeer';
import type { Configuration } from '../channel/configuration';
import { type Collection, type Definitions, ifReadable } from './definitions';
import type { DiscoveredPlans } from './discoveredPlans';
import { anyOrganization } from './policies';
import type { ChaincodeRequirements } from './validationRequirements';

const IMPLICIT_PREFIX = '_implicit_org_';

/** Whether a peer belongs to a collection. */
export type Belongs = (peer: ChannelPeer) => boolean;

/** Who belongs to a private data collection, and whose signatures a write to it needs. */
export class Collections {
  constructor(
    private readonly configuration: Configuration,
    private readonly definitions: Definitions,
    private readonly discovered: DiscoveredPlans | undefined,
  ) {}

  /** `undefined` if it cannot be read. */
  async policyOf(requirements: ChaincodeRequirements, name: string): Promise<ResolvedPolicy | 'inherited' | undefined> {
    return (await this.#find(requirements, name))?.policy;
  }

  /** `undefined` if we cannot tell. A principal such as `Org2MSP.client` makes none of that organisation's peers a member. */
  async membersOf(requirements: ChaincodeRequirements, name: string): Promise<Belongs | undefined> {
    const members = (await this.#find(requirements, name))?.members;
    return members
      ? ({ mspId, role }) => members.some((principal) => principal.mspId === mspId && admits(principal, role))
      : this.discovered?.membersOf(requirements.chaincode, name);
  }

  async #find({ chaincode, definedAt }: ChaincodeRequirements, name: string): Promise<Collection | undefined> {
    if (!name.startsWith(IMPLICIT_PREFIX)) {
      return (await this.definitions.of(chaincode, definedAt))?.collections.get(name);
    }
    const mspId = name.slice(IMPLICIT_PREFIX.length);
    const members: Principal[] = [{ kind: 'principal', mspId, role: 'member' }];
    const { ledger } = this.configuration;
    const policy = ledger && ifReadable(() => ledger.policyOf(mspId, 'Endorsement') ?? anyOrganization([mspId]));
    return { members, policy: policy ?? (this.discovered ? undefined : anyOrganization([mspId])) };
  }
}
