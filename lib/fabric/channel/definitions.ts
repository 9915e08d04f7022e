import { peer } from '@hyperledger/fabric-protos';
import type { ResolvedPolicy } from '../../policy/policy';
import { ChannelConfig } from '../wire/channelConfig';
import { fromEnvelope, toPrincipal } from '../wire/policyEnvelope';
import { definedAt, type Simulation } from '../wire/simulation';
import { Memo } from './memo';
import { isRefusal, type Queries } from './queries';

/** A private data collection. A part that is `undefined` could not be read. */
export interface Collection {
  readonly organizations: readonly string[] | undefined;
  readonly policy: ResolvedPolicy | 'inherited' | undefined;
}

/** A chaincode's definition. A policy that is `undefined` could not be read. */
export interface Definition {
  readonly policy: ResolvedPolicy | undefined;
  readonly collections: ReadonlyMap<string, Collection>;
}

/** Reads chaincode definitions and the channel's configuration from the ledger, where we are allowed to. */
export class Definitions {
  readonly #definitions = new Memo<Definition | undefined>();
  readonly #config = new Memo<ChannelConfig | undefined>();

  constructor(
    private readonly channel: string,
    private readonly queries: Queries,
  ) {}

  /** The definition as of block `since` or later, unless every trusted peer is behind that. */
  of(chaincode: string, since: number): Promise<Definition | undefined> {
    return this.#definitions.get(`${chaincode}/${since}`, () => unlessRefused(this.#read(chaincode, since)));
  }

  config(): Promise<ChannelConfig | undefined> {
    const read = async (): Promise<ChannelConfig> => {
      const proposal = await this.queries.propose('cscc', 'GetChannelConfig', this.channel);
      return this.queries.evaluate(proposal, ({ result }) => new ChannelConfig(result));
    };
    return this.#config.get('', () => unlessRefused(read()));
  }

  clear(): void {
    this.#definitions.clear();
    this.#config.clear();
  }

  async #read(chaincode: string, since: number): Promise<Definition> {
    const args = new peer.lifecycle.QueryChaincodeDefinitionArgs();
    args.setName(chaincode);
    const proposal = await this.queries.propose('_lifecycle', 'QueryChaincodeDefinition', args.serializeBinary());
    let outdated: Simulation | undefined;
    const current = (simulation: Simulation): Simulation => {
      if (definedAt(simulation.readWriteSet, chaincode) < since) {
        outdated = simulation;
        throw new Error('its definition is out of date');
      }
      return simulation;
    };
    const { result } = await this.queries.evaluate(proposal, current).catch((error: unknown) => {
      if (outdated) {
        return outdated;
      }
      throw error;
    });

    const definition = peer.lifecycle.QueryChaincodeDefinitionResult.deserializeBinary(result);
    const collections = new Map<string, Collection>();
    for (const each of definition.getCollections()?.getConfigList() ?? []) {
      const config = each.getStaticCollectionConfig();
      if (config) {
        collections.set(config.getName(), await this.#collection(config));
      }
    }
    // A validation plugin of its own gives the parameter a meaning of its own.
    const parameter = definition.getValidationParameter_asU8();
    const policy = ifReadable(() => peer.ApplicationPolicy.deserializeBinary(parameter));
    return { policy: policy && (await this.#resolve(policy)), collections };
  }

  async #collection(config: peer.StaticCollectionConfig): Promise<Collection> {
    const members = config.getMemberOrgsPolicy()?.getSignaturePolicy()?.getIdentitiesList();
    const policy = config.getEndorsementPolicy();
    const hasPolicy = policy && (policy.hasSignaturePolicy() || policy.hasChannelConfigPolicyReference());
    return {
      organizations: ifReadable(() => members?.map((member) => toPrincipal(member).mspId)),
      policy: hasPolicy ? await this.#resolve(policy) : 'inherited',
    };
  }

  async #resolve(policy: peer.ApplicationPolicy): Promise<ResolvedPolicy | undefined> {
    const envelope = policy.getSignaturePolicy();
    if (envelope) {
      return ifReadable(() => fromEnvelope(envelope));
    }
    const config = await this.config();
    return ifReadable(() => config?.policy(policy.getChannelConfigPolicyReference()));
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
