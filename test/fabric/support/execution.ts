import { ledger as protos, peer } from '@hyperledger/fabric-protos';
import { parsePolicy, type SignaturePolicy } from '../../../lib';
import { sha256 } from './authority';
import { functions, Refusal } from './chaincode';
import { type Entry, type Ledger, sequenceKey } from './ledger';
import { bytesOf, make, policyEnvelope } from './messages';

const { rwset } = protos;
const { kvrwset } = rwset;

export const envelopeOf = (policy: string) => policyEnvelope(parsePolicy(policy) as SignaturePolicy);

/** Where a proposal runs. */
export interface Place {
  readonly ledger: Ledger;
  readonly height: number;
  readonly mspId: string;
  readonly firstBlock: number;
  /** Reads the peer's second channel. */
  elsewhere(key: string): Entry | undefined;
}

/** One run of a chaincode, and what it read and wrote. Keys are `chaincode/collection/key`. */
export class Execution {
  readonly reads = new Map<string, number | undefined>();
  readonly writes = new Map<string, Omit<Entry, 'block'>>();
  event?: { name: string; payload: string };
  readonly #ranges = new Set<string>();
  readonly #newPolicies = new Set<string>();
  #namespace: string;

  constructor(
    private readonly place: Place,
    readonly transactionId: string,
    readonly chaincode: string,
    readonly transient: (name: string) => string,
  ) {
    this.#namespace = chaincode;
  }

  invoke(chaincode: string, [name, ...args]: string[]): Buffer {
    const caller = this.#namespace;
    this.read(sequenceKey(chaincode));
    this.#namespace = chaincode;
    if (!Object.hasOwn(functions, name)) throw new Refusal(`no function ${name}`);
    const result = functions[name](this, ...args);
    this.#namespace = caller;
    return Buffer.from(result ?? '');
  }

  read(key: string): Entry | undefined {
    this.reads.set(key, this.#entry(key)?.block);
    return this.#entry(key);
  }

  get(key: string, collection = ''): string {
    const members = this.place.ledger.definition(this.#namespace)?.collections?.[collection]?.members;
    if (members && !members.includes(this.place.mspId)) {
      throw new Refusal('private data matching public hash version is not available');
    }
    return this.read(`${this.#namespace}/${collection}/${key}`)?.value ?? '';
  }

  put(key: string, value: string, collection = ''): string {
    const fullKey = `${this.#namespace}/${collection}/${key}`;
    this.writes.set(fullKey, { value, policy: this.#entry(fullKey)?.policy });
    return value;
  }

  guard(key: string, policy: string): void {
    this.writes.set(`${this.#namespace}//${key}`, { value: 'guarded', policy });
    this.#newPolicies.add(`${this.#namespace}//${key}`);
  }

  get mspId(): string {
    return this.place.mspId;
  }

  /** As in Fabric, neither this nor `privateRange` leaves a trace, or tells of what the peer lacks. */
  history(key: string): string[] {
    const blocks = this.place.ledger.blocks.slice(this.place.firstBlock, this.place.height);
    return blocks.flatMap(({ changes }) => changes.get(`${this.#namespace}//${key}`)?.value ?? []);
  }

  /** Nor does a read of another channel. */
  getElsewhere(key: string): string {
    return this.place.elsewhere(`${this.#namespace}//${key}`)?.value ?? '';
  }

  privateRange(collection: string): string[] {
    const { members } = this.place.ledger.definition(this.#namespace)!.collections![collection];
    const keys = this.place.ledger.blocks.slice(0, this.place.height).flatMap(({ changes }) => [...changes.keys()]);
    return keys
      .filter((key) => members.includes(this.mspId) && key.startsWith(`${this.#namespace}/${collection}/`))
      .map(nameIn);
  }

  range(prefix: string): Record<string, string> {
    this.#ranges.add(this.#namespace);
    const keys = this.place.ledger.blocks.slice(0, this.place.height).flatMap(({ changes }) => [...changes.keys()]);
    const found = keys.filter((key) => key.startsWith(`${this.#namespace}//${prefix}`)).map(nameIn);
    return Object.fromEntries(found.map((key) => [key, this.get(key)]));
  }

  /** The `TxReadWriteSet`. */
  results(): Buffer {
    const nsRwset = [...this.#touched()].map(([namespace, collections]) =>
      make(rwset.NsReadWriteSet, {
        namespace,
        rwset: this.#publicSet(namespace),
        collectionHashedRwset: [...collections].filter(Boolean).map((name) => this.#hashedSet(namespace, name)),
      }),
    );
    return bytesOf(rwset.TxReadWriteSet, { nsRwset });
  }

  interest(): peer.ChaincodeInterest {
    const chaincodes = [...this.#touched()]
      .filter(([name]) => name !== '_lifecycle')
      .flatMap(([name, collections]) => {
        const before = within(this.writes, name, '').map(([key]) => this.#entry(key)?.policy);
        const keyPolicies = before.flatMap((policy) => (policy ? [envelopeOf(policy)] : []));
        const disregardNamespacePolicy = keyPolicies.length > 0 && keyPolicies.length === before.length;
        const writesNothing = ![...this.writes.keys()].some((key) => key.startsWith(`${name}/`));
        const privately = [...collections].filter(Boolean).map((collection) => ({
          collectionNames: [collection],
          noPrivateReads: within(this.reads, name, collection).length === 0,
        }));
        const publicly = before.length > 0 || writesNothing ? [{ keyPolicies, disregardNamespacePolicy }] : [];
        return [...publicly, ...privately].map((fields) => make(peer.ChaincodeCall, { name, ...fields }));
      });
    return make(peer.ChaincodeInterest, { chaincodes });
  }

  #entry(key: string): Entry | undefined {
    return this.place.ledger.entry(key, this.place.height);
  }

  #touched(): Map<string, Set<string>> {
    const touched = new Map<string, Set<string>>();
    for (const key of [
      ...this.reads.keys(),
      ...this.writes.keys(),
      ...[...this.#ranges].map((name) => `${name}/`),
    ].sort()) {
      const [namespace, collection] = key.split('/');
      touched.set(namespace, (touched.get(namespace) ?? new Set<string>()).add(collection));
    }
    return touched;
  }

  #publicSet(namespace: string): Buffer {
    const writes = within(this.writes, namespace, '');
    return bytesOf(kvrwset.KVRWSet, {
      reads: within(this.reads, namespace, '').map(([key, block]) =>
        make(kvrwset.KVRead, { key: nameIn(key), version: versionOf(block) }),
      ),
      rangeQueriesInfo: this.#ranges.has(namespace) ? [make(kvrwset.RangeQueryInfo, { itrExhausted: true })] : [],
      writes: writes.map(([key, { value }]) => make(kvrwset.KVWrite, { key: nameIn(key), value: Buffer.from(value!) })),
      metadataWrites: writes
        .filter(([key]) => this.#newPolicies.has(key))
        .map(([key, { policy }]) => {
          const entry = { name: 'VALIDATION_PARAMETER', value: envelopeOf(policy!).serializeBinary() };
          return make(kvrwset.KVMetadataWrite, { key: nameIn(key), entries: [make(kvrwset.KVMetadataEntry, entry)] });
        }),
    });
  }

  #hashedSet(namespace: string, collectionName: string) {
    const hashedRwset = bytesOf(kvrwset.HashedRWSet, {
      hashedReads: within(this.reads, namespace, collectionName).map(([key, block]) =>
        make(kvrwset.KVReadHash, { keyHash: sha256(nameIn(key)), version: versionOf(block) }),
      ),
      hashedWrites: within(this.writes, namespace, collectionName).map(([key, { value }]) =>
        make(kvrwset.KVWriteHash, { keyHash: sha256(nameIn(key)), valueHash: sha256(value!) }),
      ),
    });
    return make(rwset.CollectionHashedReadWriteSet, { collectionName, hashedRwset });
  }
}

const nameIn = (key: string): string => key.split('/').slice(2).join('/');
const versionOf = (blockNum?: number) => (blockNum === undefined ? undefined : make(kvrwset.Version, { blockNum }));

function within<V>(entries: ReadonlyMap<string, V>, namespace: string, collection: string): [string, V][] {
  return [...entries].filter(([key]) => key.startsWith(`${namespace}/${collection}/`));
}
