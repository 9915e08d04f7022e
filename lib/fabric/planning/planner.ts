import { peer } from '@hyperledger/fabric-protos';
import { LRUCache } from 'lru-cache';
import type { Policy, ResolvedPolicy } from '../../policy/policy';
import { resolvePolicy } from '../../policy/evaluate/resolvePolicy';
import type { Settings } from '../settings';
import { layoutsQuery, peersQuery } from '../wire/discovery';
import { fromEnvelope } from '../wire/policyEnvelope';
import type { Proposal } from '../wire/proposal';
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
  readonly chaincodes: readonly string[];
  readonly collections: readonly string[];
  /** Whether the result may depend on private data. A range read of a collection leaves no trace. */
  readonly mayBePrivate: boolean;
  /** Whether the peer has every chaincode called, and is not known to lack the private data read. */
  canRun(peer: ChannelPeer): boolean;
  /** Whether the peer is known to belong to every collection used. */
  maySee(peer: ChannelPeer): boolean;
}

type Called = Pick<Proposal, 'chaincode' | 'functionName'>;

const IMPLICIT_PREFIX = '_implicit_org_';
const MAX_FUNCTIONS = 1000;

/**
 * Turns what a result needs into a policy. It goes by the definitions on the ledger where it can, because discovery
 * offers some sets of endorsers that validation refuses, and by discovery's layouts where it cannot.
 */
export class Planner {
  readonly #plans: Memo<Plan>;
  readonly #lastRequirements = new LRUCache<string, ValidationRequirements>({ max: MAX_FUNCTIONS });

  constructor(
    private readonly channel: string,
    private readonly settings: Settings,
    private readonly queries: Queries,
    private readonly definitions: Definitions,
    private readonly peers: () => readonly ChannelPeer[],
  ) {
    this.#plans = new Memo(settings.clock, 'serves');
  }

  plan(requirements: ValidationRequirements): Promise<Plan> {
    return this.#plans.get(requirements.key, () => this.#make(requirements));
  }

  /** The plan for a function's result, which is also the guess for its next. One key's policy makes no guess. */
  async planFor({ chaincode, functionName }: Called, requirements: ValidationRequirements): Promise<Plan> {
    const plan = await this.plan(requirements);
    if (!plan.hasKeyPolicies) {
      this.#lastRequirements.set(`${chaincode}/${functionName}`, requirements);
    }
    return plan;
  }

  /** The plan that a function will probably need, or `undefined` if none can be made before it has run. */
  guess({ chaincode, functionName }: Called): Promise<Plan | undefined> {
    const last = this.#lastRequirements.get(`${chaincode}/${functionName}`);
    return this.plan(last ?? requirementsOf(chaincode)).catch(() => undefined);
  }

  /** Whether collections were used, or any chaincode called has some or may have. */
  async mayBePrivate({ chaincodes }: ValidationRequirements): Promise<boolean> {
    for (const { chaincode, definedAt, usedCollections } of chaincodes) {
      const definition = await this.definitions.of(chaincode, definedAt).catch(() => undefined);
      if (usedCollections.length > 0 || definition?.collections.size !== 0) {
        return true;
      }
    }
    return false;
  }

  /** Layouts cover only the peers that were alive, so they go out of date when the peers change. */
  peersChanged(): void {
    this.#plans.clear();
  }

  clear(): void {
    this.#plans.clear();
    this.definitions.clear();
  }

  async #make(requirements: ValidationRequirements): Promise<Plan> {
    const { chaincodes } = requirements;
    const [policies, readers, holders, mayBePrivate] = await Promise.all([
      Promise.all(chaincodes.map((each) => this.#policiesOf(each))),
      this.#inEvery(chaincodes, (each) => each.readCollections),
      this.#inEvery(chaincodes, (each) => each.usedCollections),
      this.mayBePrivate(requirements),
    ]);
    const collections = chaincodes.flatMap(({ usedCollections }) => usedCollections);
    const names = chaincodes.map(({ chaincode }) => chaincode);
    const policy = allOf(policies.flat());
    return {
      policy,
      terms: JSON.stringify(policy),
      hasKeyPolicies: chaincodes.some(({ keyPolicies }) => keyPolicies.length > 0),
      chaincodes: names,
      collections,
      mayBePrivate,
      canRun: (each) => names.every((name) => each.has(name)) && (readers?.has(each.mspId) ?? true),
      maySee: ({ mspId }) => collections.length === 0 || holders?.has(mspId) === true,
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
    return resolvePolicy(policy, [...new Set(inChannel ?? this.peers().map(({ mspId }) => mspId))]);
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
