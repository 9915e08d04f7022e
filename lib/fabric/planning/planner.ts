import { peer } from '@hyperledger/fabric-protos';
import type { Policy, ResolvedPolicy } from '../../policy/policy';
import { resolvePolicy } from '../../policy/evaluate/resolvePolicy';
import type { Settings } from '../settings';
import { layoutsQuery, peersQuery } from '../wire/discovery';
import { fromEnvelope } from '../wire/policyEnvelope';
import { BoundedMap } from '../boundedMap';
import { type Collection, type Definitions, ifReadable } from './definitions';
import type { ChannelPeer } from '../channel/channelPeer';
import { Memo } from '../memo';
import { type ChaincodeRequirements, type ValidationRequirements, requirementsOf } from './validationRequirements';
import { allOf, anyOf, anyOrganization } from './policies';
import type { Queries } from '../channel/queries';

/** Who must endorse a result, and who can. */
export interface Plan {
  readonly policy: ResolvedPolicy;
  /** Equal for equal policies. */
  readonly terms: string;
  /** Whether keys' own policies are part of it. Those come from a reply's `interest`, which nobody signs. */
  readonly hasKeyPolicies: boolean;
  /** An endorser must have all of these. */
  readonly chaincodes: readonly string[];
  /** The organisations that hold all the private data read, if any is and they are known. */
  readonly readers: ReadonlySet<string> | undefined;
  /** The organisations known to belong to every collection used, if any is. */
  readonly holders: ReadonlySet<string> | undefined;
  readonly collections: readonly string[];
}

const IMPLICIT_PREFIX = '_implicit_org_';
const MAX_FUNCTIONS = 1000;

/**
 * Turns what a result needs into a policy. It goes by the definitions on the ledger where it can, because discovery
 * offers some sets of endorsers that validation refuses, and by discovery's layouts where it cannot.
 */
export class Planner {
  readonly #plans = new Memo<Plan>();
  readonly #lastNeeds = new BoundedMap<string, ValidationRequirements>(MAX_FUNCTIONS);

  constructor(
    private readonly channel: string,
    private readonly settings: Settings,
    private readonly queries: Queries,
    private readonly definitions: Definitions,
    private readonly members: () => readonly ChannelPeer[],
  ) {}

  plan(needs: ValidationRequirements): Plan | Promise<Plan> {
    return this.#plans.latest(needs.key, () => this.#make(needs));
  }

  /** The plan that a function will probably need, or `undefined` if none can be made before it has run. */
  async guess(chaincode: string, functionName: string): Promise<Plan | undefined> {
    try {
      return await this.plan(this.#lastNeeds.get(`${chaincode}/${functionName}`) ?? requirementsOf(chaincode));
    } catch {
      return undefined;
    }
  }

  /** One key's policy says nothing of the next call's keys, so it makes no guess. */
  remember(chaincode: string, functionName: string, needs: ValidationRequirements): void {
    if (needs.chaincodes.every(({ keyPolicies }) => keyPolicies.length === 0)) {
      this.#lastNeeds.set(`${chaincode}/${functionName}`, needs);
    }
  }

  /** Layouts cover only the peers that were alive, so they go out of date when the peers change. */
  expire(): void {
    this.#plans.expire();
    this.definitions.clear();
  }

  clear(): void {
    this.#plans.clear();
    this.definitions.clear();
  }

  async #make({ chaincodes }: ValidationRequirements): Promise<Plan> {
    const [policies, readers, holders] = await Promise.all([
      Promise.all(chaincodes.map((each) => this.#policiesOf(each))),
      this.#inEvery(chaincodes, (each) => each.readCollections),
      this.#inEvery(chaincodes, (each) => each.usedCollections),
    ]);
    const collections = chaincodes.flatMap(({ usedCollections }) => usedCollections);
    const policy = allOf(policies.flat());
    return {
      policy,
      terms: JSON.stringify(policy),
      hasKeyPolicies: chaincodes.some(({ keyPolicies }) => keyPolicies.length > 0),
      chaincodes: chaincodes.map(({ chaincode }) => chaincode),
      readers,
      holders: collections.length > 0 ? (holders ?? new Set()) : undefined,
      collections,
    };
  }

  async #policiesOf(needs: ChaincodeRequirements): Promise<ResolvedPolicy[]> {
    const own = (): Promise<ResolvedPolicy> => this.#chaincodePolicy(needs);
    const ofCollection = async (name: string): Promise<ResolvedPolicy> => {
      const { policy } = await this.#collection(needs, name);
      if (policy === 'inherited' || (policy === undefined && this.settings.staticPeers)) {
        return own();
      }
      return policy ?? this.#layouts(callOf(needs.chaincode, [name]));
    };
    const ofKey = (envelope: ChaincodeRequirements['keyPolicies'][number]): Promise<ResolvedPolicy> => {
      const call = callOf(needs.chaincode, []);
      call.addKeyPolicies(envelope);
      call.setDisregardNamespacePolicy(true);
      return Promise.resolve(ifReadable(() => fromEnvelope(envelope)) ?? this.#layouts(call));
    };
    return Promise.all([
      ...(needs.ownPolicy ? [own()] : []),
      ...needs.collectionPolicies.map(ofCollection),
      ...needs.keyPolicies.map(ofKey),
    ]);
  }

  async #chaincodePolicy({ chaincode, definedAt }: ChaincodeRequirements): Promise<ResolvedPolicy> {
    const given = this.settings.policyOf(this.channel, chaincode);
    if (given) {
      return this.#resolve(given);
    }
    return (await this.definitions.of(chaincode, definedAt))?.policy ?? this.#layouts(callOf(chaincode, []));
  }

  /** A majority is one of the channel's organisations, also of those that have no peer here. */
  async #resolve(policy: Policy): Promise<ResolvedPolicy> {
    if (policy.kind !== 'implicitMeta') {
      return policy;
    }
    const inChannel = (await this.definitions.config())?.organizations().keys();
    return resolvePolicy(policy, [...new Set(inChannel ?? this.members().map(({ mspId }) => mspId))]);
  }

  async #collection({ chaincode, definedAt }: ChaincodeRequirements, name: string): Promise<Collection> {
    if (name.startsWith(IMPLICIT_PREFIX)) {
      const mspId = name.slice(IMPLICIT_PREFIX.length);
      const config = await this.definitions.config();
      return {
        organizations: [mspId],
        policy: ifReadable(() => config?.endorsementPolicyOf(mspId)) ?? anyOrganization([mspId]),
      };
    }
    const definition = await this.definitions.of(chaincode, definedAt);
    return definition?.collections.get(name) ?? { organizations: undefined, policy: undefined };
  }

  /** The organisations that belong to all the collections picked; `undefined` if none is, or we cannot tell. */
  async #inEvery(
    chaincodes: readonly ChaincodeRequirements[],
    pick: (needs: ChaincodeRequirements) => readonly string[],
  ): Promise<Set<string> | undefined> {
    const lists = await Promise.all(
      chaincodes.flatMap((each) => pick(each).map((name) => this.#membersOf(each, name))),
    );
    return lists.length > 0 && lists.every((list) => list !== undefined)
      ? new Set(lists.reduce((common, list) => common.filter((mspId) => list.includes(mspId))))
      : undefined;
  }

  async #membersOf(needs: ChaincodeRequirements, collection: string): Promise<readonly string[] | undefined> {
    const { organizations } = await this.#collection(needs, collection);
    if (organizations || this.settings.staticPeers) {
      return organizations;
    }
    const reading = callOf(needs.chaincode, [collection]);
    reading.setNoPrivateReads(false);
    const { answer } = await this.queries.discover(peersQuery(interestOf(reading)));
    return answer.map(({ mspId }) => mspId);
  }

  async #layouts(call: peer.ChaincodeCall): Promise<ResolvedPolicy> {
    if (this.settings.staticPeers) {
      throw new Error(
        `cannot read the policy of chaincode ${call.getName()} and discovery is off: give it in policies`,
      );
    }
    return anyOf((await this.queries.discover(layoutsQuery(interestOf(call)))).answer);
  }
}

function callOf(chaincode: string, collections: string[]): peer.ChaincodeCall {
  const call = new peer.ChaincodeCall();
  call.setName(chaincode);
  call.setCollectionNamesList(collections);
  call.setNoPrivateReads(true);
  return call;
}

function interestOf(call: peer.ChaincodeCall): peer.ChaincodeInterest {
  const interest = new peer.ChaincodeInterest();
  interest.addChaincodes(call);
  return interest;
}
