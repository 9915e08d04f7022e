import { LRUCache } from '../../bundled/lru';
import { resolvePolicy } from '../../policy/evaluate/resolvePolicy';
import { NOBODY, type Policy, type ResolvedPolicy } from '../../policy/policy';
import type { ChannelPeer } from '../channel/channelPeer';
import type { Configuration } from '../channel/configuration';
import type { Queries } from '../channel/queries';
import { UnreadablePolicy } from './unreadablePolicy';
import { Memo } from '../memo';
import type { Settings } from '../settings';
import { fromEnvelope } from '../wire/policyEnvelope';
import { type Called, functionKeyOf } from '../wire/proposal';
import { type Belongs, Collections } from './collections';
import { Definitions, ifReadable } from './definitions';
import { DiscoveredPlans } from './discoveredPlans';
import { allOf } from './policies';
import { type ChaincodeRequirements, requirementsOf, type ValidationRequirements } from './validationRequirements';

/** Who must endorse a result, and who can. */
export interface Plan {
  readonly policy: ResolvedPolicy;
  /** The policies of the chaincodes that are only read, as far as we can express them. */
  readonly readPolicies: readonly ResolvedPolicy[];
  /** Equal for equal policies. */
  readonly terms: string;
  /** Whether keys' own policies are part of it. Those come from a reply's `interest`, which nobody signs. */
  readonly hasKeyPolicies: boolean;
  readonly chaincodes: readonly string[];
  /** The collections that keep transient data from outsiders: as the Gateway names them, those written and not read. */
  readonly collections: readonly string[];
  /** Whether the result may depend on private data. A range read of a collection leaves no trace. */
  readonly mayBePrivate: boolean;
  /** For each collection written, who belongs to it. A write that no member has run may reach none. */
  readonly keepers: readonly Belongs[];
  /** Whether the peer has every chaincode called, and is not known to lack the private data read. */
  canRun(peer: ChannelPeer): boolean;
  /** Whether the peer is known to belong to every collection used. */
  maySee(peer: ChannelPeer): boolean;
  /** Whether the Gateway would count its signature beside transient data: a key's own policy lifts a collection's bar. */
  maySign(peer: ChannelPeer): boolean;
}

const MAX_FUNCTIONS = 1000;

/**
 * Turns what a result needs into a policy. It goes by the definitions on the ledger where it can, because discovery
 * offers some sets of endorsers that validation refuses, and by discovery's layouts where it cannot.
 */
export class Planner {
  readonly #plans: Memo<Plan | UnreadablePolicy>;
  readonly #definitions: Definitions;
  readonly #discovered: DiscoveredPlans | undefined;
  readonly #collections: Collections;
  readonly #usingCollections = new Set<string>();
  readonly #lastRequirements = new LRUCache<string, ValidationRequirements>({ max: MAX_FUNCTIONS });

  constructor(
    private readonly channel: string,
    private readonly settings: Settings,
    queries: Queries,
    private readonly configuration: Configuration,
    private readonly peers: () => readonly ChannelPeer[],
  ) {
    this.#plans = new Memo(settings.clock, 'serves');
    this.#definitions = new Definitions(configuration, queries, settings.clock);
    this.#discovered = settings.staticPeers ? undefined : new DiscoveredPlans(queries, peers);
    this.#collections = new Collections(configuration, this.#definitions, this.#discovered);
  }

  async plan(requirements: ValidationRequirements): Promise<Plan> {
    const remember = (error: unknown): UnreadablePolicy | Promise<never> =>
      error instanceof UnreadablePolicy ? error : Promise.reject(error as Error);
    const plan = await this.#plans.get(requirements.key, () => this.#make(requirements).catch(remember));
    if (plan instanceof UnreadablePolicy) {
      throw plan;
    }
    return plan;
  }

  /** The plan for a function's result, which is also the guess for its next. One key's policy makes no guess. */
  async planFor(called: Called, requirements: ValidationRequirements): Promise<Plan> {
    const plan = await this.plan(requirements);
    const key = functionKeyOf(called);
    if (!plan.hasKeyPolicies && this.#lastRequirements.peek(key) !== requirements) {
      this.#lastRequirements.set(key, requirements);
    }
    return plan;
  }

  /** The plan that a function will probably need, or why none can be made before it has run. */
  guess(called: Called): Promise<Plan | Error> {
    const last = this.#lastRequirements.get(functionKeyOf(called));
    return this.plan(last ?? requirementsOf(called.chaincode)).catch((error: unknown) => error as Error);
  }

  /** Whether any chaincode called has collections or may have, or has been seen to use an implicit one. */
  async mayBePrivate({ chaincodes }: ValidationRequirements): Promise<boolean> {
    for (const { chaincode, usedCollections } of chaincodes) {
      if (usedCollections.length > 0 && !this.#usingCollections.has(chaincode)) {
        this.#usingCollections.add(chaincode);
        this.#plans.clear();
      }
    }
    for (const { chaincode, definedAt } of chaincodes) {
      const definition = await this.#definitions.of(chaincode, definedAt).catch(() => undefined);
      if (this.#usingCollections.has(chaincode) || definition?.collections.size !== 0) {
        return true;
      }
    }
    return false;
  }

  /** Layouts cover only the peers that were alive, and the configuration that discovery had. */
  expireLayouts(): void {
    this.#plans.clear();
  }

  clear(): void {
    this.#plans.clear();
    this.#definitions.clear();
  }

  async #make(requirements: ValidationRequirements): Promise<Plan> {
    const { chaincodes } = requirements;
    const membersOf = (
      kind: 'readCollections' | 'collectionPolicies' | 'writtenCollections' | 'usedCollections',
    ): Promise<(Belongs | undefined)[]> =>
      Promise.all(chaincodes.flatMap((each) => each[kind].map((name) => this.#collections.membersOf(each, name))));
    const read = chaincodes.filter(({ chaincode }) => requirements.onlyRead.includes(chaincode));
    const [policies, readPolicies, readers, signers, writers, holders, mayBePrivate] = await Promise.all([
      Promise.all(chaincodes.flatMap((each) => this.#policiesOf(each))),
      Promise.all(read.map((each) => this.#chaincodePolicy(each).catch(() => undefined))),
      membersOf('readCollections'),
      membersOf('collectionPolicies'),
      membersOf('writtenCollections'),
      membersOf('usedCollections'),
      this.mayBePrivate(requirements),
    ]);
    const names = chaincodes.map(({ chaincode }) => chaincode);
    const unread = chaincodes.flatMap((each) =>
      each.collectionPolicies.filter((name) => !each.readCollections.includes(name)),
    );
    const policy = allOf(policies);
    return {
      policy,
      readPolicies: readPolicies.filter((each) => each !== undefined),
      terms: JSON.stringify(policy),
      hasKeyPolicies: chaincodes.some(({ keyPolicies }) => keyPolicies.length > 0),
      chaincodes: names,
      collections: unread.length > 0 ? unread : chaincodes.flatMap(({ usedCollections }) => usedCollections),
      mayBePrivate,
      keepers: writers.filter((belongs) => belongs !== undefined),
      canRun: (peer) => names.every((name) => peer.has(name)) && readers.every((belongs) => belongs?.(peer) ?? true),
      maySee: (peer) => holders.every((belongs) => belongs?.(peer) ?? false),
      maySign: (peer) => signers.every((belongs) => belongs?.(peer) ?? true),
    };
  }

  #policiesOf(requirements: ChaincodeRequirements): Promise<ResolvedPolicy>[] {
    const { chaincode, ownPolicy, collectionPolicies, keyPolicies } = requirements;
    const own = (): Promise<ResolvedPolicy> => this.#chaincodePolicy(requirements);
    const ofCollection = async (name: string): Promise<ResolvedPolicy> => {
      const policy = await this.#collections.policyOf(requirements, name);
      return policy === 'inherited' ? own() : (policy ?? this.#discovered?.policyOf(chaincode, name) ?? own());
    };
    return [
      ...(ownPolicy ? [own()] : []),
      ...collectionPolicies.map(ofCollection),
      ...keyPolicies.map(
        async (key) => ifReadable(() => fromEnvelope(key)) ?? this.#discovery(chaincode).policyOf(chaincode, key),
      ),
    ];
  }

  async #chaincodePolicy({ chaincode, definedAt }: ChaincodeRequirements): Promise<ResolvedPolicy> {
    const given = this.settings.policyOf(this.channel, chaincode);
    if (given) {
      return this.#resolve(given);
    }
    return (await this.#definitions.of(chaincode, definedAt))?.policy ?? this.#discovery(chaincode).policyOf(chaincode);
  }

  /** A majority is one of the channel's organisations, each by its own rule, also of those that have no peer here. */
  #resolve(policy: Policy): ResolvedPolicy {
    const { ledger, organizations } = this.configuration;
    if (policy.kind !== 'implicitMeta' || !ledger) {
      return resolvePolicy(policy, [...new Set(this.peers().map(({ mspId }) => mspId))]);
    }
    const rules = [...organizations.keys()].map(
      (mspId) => [mspId, ifReadable(() => ledger.policyOf(mspId, policy.subPolicy))] as const,
    );
    return rules.some(([, rule]) => rule)
      ? resolvePolicy(policy, new Map(rules.map(([mspId, rule]) => [mspId, rule ?? NOBODY])))
      : resolvePolicy(policy, [...organizations.keys()]);
  }

  #discovery(chaincode: string): DiscoveredPlans {
    if (!this.#discovered) {
      throw new Error(`cannot read the policy of chaincode ${chaincode} and discovery is off: give it in policies`);
    }
    return this.#discovered;
  }
}
