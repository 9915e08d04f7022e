import { peer } from '@hyperledger/fabric-protos';
import type { Principal, ResolvedPolicy } from '../../policy/policy';
import type { Clock } from '../clock';
import { decode } from '../wire/decode';
import type { Configuration } from '../channel/configuration';
import { fromEnvelope, toPrincipal } from '../wire/policyEnvelope';
import type { Proposal } from '../wire/proposal';
import type { Simulation } from '../wire/simulation';
import { CATCH_UP_MS } from '../freshness/heights';
import { Memo } from '../memo';
import { isRefusal, type Queries } from '../channel/queries';

const ASK_AGAIN_MS = 50;

/** A private data collection. A part that is `undefined` could not be read. */
export interface Collection {
  readonly members: readonly Principal[] | undefined;
  readonly policy: ResolvedPolicy | 'inherited' | undefined;
}

/** A chaincode's definition. A policy that is `undefined` could not be read. */
export interface Definition {
  /** The block that committed it. */
  readonly block: number;
  readonly policy: ResolvedPolicy | undefined;
  readonly collections: ReadonlyMap<string, Collection>;
}

/** Reads chaincode definitions from the ledger, where we are allowed to. */
export class Definitions {
  readonly #definitions: Memo<Definition | undefined>;

  constructor(
    private readonly configuration: Configuration,
    private readonly queries: Queries,
    private readonly clock: Clock,
  ) {
    this.#definitions = new Memo(clock, 'serves');
  }

  /** The definition as of block `since` or later, unless every trusted peer stays behind that. */
  async of(chaincode: string, since: number): Promise<Definition | undefined> {
    const asOf = (block: number): Promise<Definition | undefined> =>
      this.#definitions.get(`${chaincode}/${block}`, () => unlessRefused(this.#read(chaincode, block)));
    const known = await asOf(0);
    return known && known.block >= since ? known : asOf(since);
  }

  clear(): void {
    this.#definitions.clear();
  }

  /** Another organisation's peer may commit an upgrade a moment before ours do. */
  async #read(chaincode: string, since: number): Promise<Definition> {
    const args = new peer.lifecycle.QueryChaincodeDefinitionArgs();
    args.setName(chaincode);
    const proposal = await this.queries.propose('_lifecycle', 'QueryChaincodeDefinition', args.serializeBinary());
    const blockOf = ({ readWriteSet }: Simulation): number => readWriteSet.definitions.get(chaincode) ?? 0;
    const ask = (): Promise<Simulation> => this.#preferring(proposal, (simulation) => blockOf(simulation) >= since);
    const giveUpAt = this.clock.now() + CATCH_UP_MS;
    let answer = await ask();
    while (blockOf(answer) < since && this.clock.now() < giveUpAt) {
      await this.clock.pause(ASK_AGAIN_MS);
      answer = await ask();
    }
    return { block: blockOf(answer), ...this.#decode(answer.result) };
  }

  /** A current answer if any trusted peer has one, and else an outdated one. */
  #preferring(proposal: Proposal, isCurrent: (simulation: Simulation) => boolean): Promise<Simulation> {
    let outdated: Simulation | undefined;
    const current = (simulation: Simulation): Simulation => {
      if (!isCurrent(simulation)) {
        outdated = simulation;
        throw new Error('its definition is out of date');
      }
      return simulation;
    };
    return this.queries.evaluate(proposal, current).catch((error: unknown) => {
      if (outdated) {
        return outdated;
      }
      throw error;
    });
  }

  #decode(result: Uint8Array): Omit<Definition, 'block'> {
    const definition = decode(peer.lifecycle.QueryChaincodeDefinitionResult, result);
    const collections = new Map<string, Collection>();
    for (const each of definition.getCollections()?.getConfigList() ?? []) {
      const config = each.getStaticCollectionConfig();
      if (config) {
        collections.set(config.getName(), this.#collection(config));
      }
    }
    // Under a validation plugin of its own, the parameter need not be a policy.
    const parameter = definition.getValidationParameter_asU8();
    const policy = ifReadable(() => decode(peer.ApplicationPolicy, parameter));
    return { policy: policy && this.#resolve(policy), collections };
  }

  #collection(config: peer.StaticCollectionConfig): Collection {
    const members = config.getMemberOrgsPolicy()?.getSignaturePolicy()?.getIdentitiesList();
    const policy = config.getEndorsementPolicy();
    const hasPolicy = policy && (policy.hasSignaturePolicy() || policy.hasChannelConfigPolicyReference());
    return {
      members: ifReadable(() => members?.map(toPrincipal)),
      policy: hasPolicy ? this.#resolve(policy) : 'inherited',
    };
  }

  #resolve(policy: peer.ApplicationPolicy): ResolvedPolicy | undefined {
    const envelope = policy.getSignaturePolicy();
    if (envelope) {
      return ifReadable(() => fromEnvelope(envelope));
    }
    return ifReadable(() => this.configuration.ledger?.policy(policy.getChannelConfigPolicyReference()));
  }
}

/** Discovery's layouts stand in for a policy that we cannot express, as for one that we may not read. */
export function ifReadable<T>(decode: () => T): T | undefined {
  try {
    return decode();
  } catch {
    return undefined;
  }
}

function unlessRefused<T>(query: Promise<T>): Promise<T | undefined> {
  return query.catch((error: unknown) => {
    if (isRefusal(error)) {
      return undefined;
    }
    throw error;
  });
}
