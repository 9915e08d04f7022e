import { ledger } from '@hyperledger/fabric-protos';
import { asBuffer } from './bytes';
import { decode } from './decode';

/** What a transaction did in one chaincode's namespace. */
export interface NamespaceUse {
  readonly chaincode: string;
  readonly writesPublicState: boolean;
  readonly writtenCollections: readonly string[];
  readonly hasRangeQuery: boolean;
}

/** A read-write set without its values. Keys are made by `stateKey`. */
export interface ReadWriteSet {
  /** The block in which each key that was read had last been written, or `ABSENT`. */
  readonly reads: ReadonlyMap<string, number>;
  readonly writes: readonly string[];
  /** Keys whose key-level policy is set. */
  readonly policyWrites: readonly string[];
  readonly namespaces: readonly NamespaceUse[];
}

export const ABSENT = -1;

/** Neither a chaincode's name nor a collection's can hold a slash. */
export function stateKey(chaincode: string, collection: string, key: string): string {
  return `${chaincode}/${collection}/${key}`;
}

export function decodeReadWriteSet(results: Uint8Array): ReadWriteSet {
  const reads = new Map<string, number>();
  const writes: string[] = [];
  const policyWrites: string[] = [];

  const namespaces = namespaceSets(results).map(({ chaincode, open, collections }): NamespaceUse => {
    const publicKey = (item: { getKey(): string }): string => stateKey(chaincode, '', item.getKey());
    const ranges = open.getRangeQueriesInfoList();
    for (const read of open.getReadsList()) {
      reads.set(publicKey(read), read.getVersion()?.getBlockNum() ?? ABSENT);
    }
    for (const read of ranges.flatMap((range) => range.getRawReads()?.getKvReadsList() ?? [])) {
      reads.set(publicKey(read), read.getVersion()?.getBlockNum() ?? ABSENT);
    }
    open.getWritesList().forEach((write) => writes.push(publicKey(write)));
    open.getMetadataWritesList().forEach((write) => policyWrites.push(publicKey(write)));

    const writtenCollections: string[] = [];
    for (const { name, hashed } of collections) {
      const privateKey = (item: { getKeyHash_asU8(): Uint8Array }): string =>
        stateKey(chaincode, name, asBuffer(item.getKeyHash_asU8()).toString('base64'));
      for (const read of hashed.getHashedReadsList()) {
        reads.set(privateKey(read), read.getVersion()?.getBlockNum() ?? ABSENT);
      }
      hashed.getHashedWritesList().forEach((write) => writes.push(privateKey(write)));
      hashed.getMetadataWritesList().forEach((write) => policyWrites.push(privateKey(write)));
      if (hashed.getHashedWritesList().length + hashed.getMetadataWritesList().length > 0) {
        writtenCollections.push(name);
      }
    }

    const writesPublicState = open.getWritesList().length + open.getMetadataWritesList().length > 0;
    return { chaincode, writesPublicState, writtenCollections, hasRangeQuery: ranges.length > 0 };
  });
  return { reads, writes, policyWrites, namespaces };
}

/** Everything read, and everything written, as two texts that are equal only where two peers did the same. */
export function fingerprints(results: Uint8Array): { reads: string; writes: string } {
  const sets = namespaceSets(results);
  const text = (messages: readonly { serializeBinary(): Uint8Array }[]): string =>
    messages.map((message) => asBuffer(message.serializeBinary()).toString('base64')).join();
  const of = (pick: (set: NamespaceSet) => string): string =>
    sets.flatMap((set) => (pick(set) ? [`${set.chaincode}:${pick(set)}`] : [])).join(';');
  return {
    reads: of(({ open, collections }) =>
      text([
        ...open.getReadsList(),
        ...open.getRangeQueriesInfoList(),
        ...collections.flatMap(({ hashed }) => hashed.getHashedReadsList()),
      ]),
    ),
    writes: of(({ open, collections }) =>
      text([
        ...open.getWritesList(),
        ...open.getMetadataWritesList(),
        ...collections.flatMap(({ hashed }) => [...hashed.getHashedWritesList(), ...hashed.getMetadataWritesList()]),
      ]),
    ),
  };
}

interface NamespaceSet {
  readonly chaincode: string;
  readonly open: ledger.rwset.kvrwset.KVRWSet;
  readonly collections: readonly { name: string; hashed: ledger.rwset.kvrwset.HashedRWSet }[];
}

function namespaceSets(results: Uint8Array): NamespaceSet[] {
  const { TxReadWriteSet, kvrwset } = ledger.rwset;
  return decode(TxReadWriteSet, results)
    .getNsRwsetList()
    .map((set) => ({
      chaincode: set.getNamespace(),
      open: decode(kvrwset.KVRWSet, set.getRwset_asU8()),
      collections: set.getCollectionHashedRwsetList().map((collection) => ({
        name: collection.getCollectionName(),
        hashed: decode(kvrwset.HashedRWSet, collection.getHashedRwset_asU8()),
      })),
    }));
}
