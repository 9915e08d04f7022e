import * as at from './fieldNumbers';
import type { Fields } from './fields';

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
  /**
   * Every chaincode that ran, also one that touched no state, and the block that last changed its definition. A peer
   * reads the definition's sequence number before it runs a chaincode.
   */
  readonly definitions: ReadonlyMap<string, number>;
}

export const ABSENT = -1;

const DEFINITION_KEY = /^namespaces\/fields\/([^/]+)\/Sequence$/;

/** Neither a chaincode's name nor a collection's can hold a slash. */
function stateKey(chaincode: string, collection: string, key: string): string {
  return `${chaincode}/${collection}/${key}`;
}

export function decodeReadWriteSet(results: Fields): ReadWriteSet {
  const reads = new Map<string, number>();
  const writes: string[] = [];
  const policyWrites: string[] = [];
  const definitions = new Map<string, number>();

  /** Says whether anything is written. A collection's keys come as their hashes. */
  function note(chaincode: string, items: Accesses): boolean {
    const { collection } = items;
    const nameOf = (item: Fields): string => item.text(at.KVRead.key, collection ? 'base64' : 'utf8');
    const keyOf = (item: Fields): string => stateKey(chaincode, collection, nameOf(item));
    const read = (item: Fields): void => {
      const name = nameOf(item);
      const block = item.has(at.KVRead.version) ? item.message(at.KVRead.version).integer(at.Version.blockNum) : ABSENT;
      const defined = chaincode === '_lifecycle' ? DEFINITION_KEY.exec(name)?.[1] : undefined;
      reads.set(stateKey(chaincode, collection, name), block);
      if (defined !== undefined) {
        definitions.set(defined, block);
      }
    };
    items.reads.forEach(read);
    items.ranges.forEach((range) =>
      range.message(at.RangeQueryInfo.rawReads).messages(at.QueryReads.kvReads).forEach(read),
    );
    items.writes.forEach((item) => writes.push(keyOf(item)));
    items.policyWrites.forEach((item) => policyWrites.push(keyOf(item)));
    return items.writes.length + items.policyWrites.length > 0;
  }

  const namespaces = namespacesIn(results).map(({ chaincode, open, collections }): NamespaceUse => ({
    chaincode,
    writesPublicState: note(chaincode, open),
    writtenCollections: collections.filter((each) => note(chaincode, each)).map(({ collection }) => collection),
    hasRangeQuery: open.ranges.length > 0,
  }));
  return { reads, writes, policyWrites, namespaces, definitions };
}

/** Everything read, and everything written, as two texts that are equal only where two peers did the same. */
export function fingerprints(results: Fields): { reads: string; writes: string } {
  const of = (pick: (accesses: Accesses) => Fields[]): string =>
    namespacesIn(results)
      .flatMap(({ chaincode, open, collections }) =>
        [open, ...collections].flatMap(pick).map(({ encoded }) => `${chaincode}:${encoded.toString('base64')}`),
      )
      .join();
  return {
    reads: of(({ reads, ranges }) => [...reads, ...ranges]),
    writes: of(({ writes, policyWrites }) => [...writes, ...policyWrites]),
  };
}

/** What a transaction did in one collection, or in a chaincode's public state, whose `collection` is empty. */
interface Accesses {
  readonly collection: string;
  readonly reads: readonly Fields[];
  readonly ranges: readonly Fields[];
  readonly writes: readonly Fields[];
  readonly policyWrites: readonly Fields[];
}

function namespacesIn(results: Fields): { chaincode: string; open: Accesses; collections: Accesses[] }[] {
  return results.messages(at.TxReadWriteSet.nsRwset).map((namespace) => ({
    chaincode: namespace.text(at.NsReadWriteSet.namespace),
    open: publicAccesses(namespace.message(at.NsReadWriteSet.rwset)),
    collections: namespace.messages(at.NsReadWriteSet.collectionHashedRwset).map(privateAccesses),
  }));
}

function publicAccesses(set: Fields): Accesses {
  return {
    collection: '',
    reads: set.messages(at.KVRWSet.reads),
    ranges: set.messages(at.KVRWSet.rangeQueriesInfo),
    writes: set.messages(at.KVRWSet.writes),
    policyWrites: set.messages(at.KVRWSet.metadataWrites),
  };
}

function privateAccesses(collection: Fields): Accesses {
  const set = collection.message(at.CollectionHashedReadWriteSet.hashedRwset);
  return {
    collection: collection.text(at.CollectionHashedReadWriteSet.collectionName),
    reads: set.messages(at.HashedRWSet.hashedReads),
    ranges: [],
    writes: set.messages(at.HashedRWSet.hashedWrites),
    policyWrites: set.messages(at.HashedRWSet.metadataWrites),
  };
}
