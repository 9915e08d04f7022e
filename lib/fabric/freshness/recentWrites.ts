import { LRUCache } from '../../bundled/lru';
import { ABSENT, type ReadWriteSet } from '../wire/readWriteSet';

const MAX_KEYS = 10_000;

/**
 * When keys were last written, as far as this client's commits and its peers' replies tell. It lets a reply be judged
 * by what it read, without first asking the peer for its height.
 */
export class RecentWrites {
  /** Up to this block, any key may have been written. */
  #unknownUpTo = ABSENT;
  readonly #committed = blocksByKey((block) => this.unknown(block));
  readonly #seen = blocksByKey();
  /** Keys that may have changed in a way that no version shows. */
  readonly #suspect = blocksByKey((block) => this.unknown(block));
  readonly #chaincodes = blocksByKey((block) => this.unknown(block));

  committed(block: number, { writes, policyWrites }: ReadWriteSet): void {
    for (const key of writes) {
      raise(this.#committed, key, block);
      raise(this.#chaincodes, key.slice(0, key.indexOf('/')), block);
    }
    // A peer that has missed a key's new policy signs the same write, but reports the old policy.
    policyWrites.forEach((key) => raise(this.#suspect, key, block));
  }

  /** A transaction was invalid, so someone else has changed one of its keys, or that key's policy. */
  refused(block: number, { reads, writes, namespaces }: ReadWriteSet): void {
    [...reads.keys(), ...writes].filter(isState).forEach((key) => raise(this.#suspect, key, block));
    namespaces.forEach(({ chaincode, hasRangeQuery }) => hasRangeQuery && raise(this.#chaincodes, chaincode, block));
  }

  /** A transaction whose keys we do not know is in this block. */
  unknown(block: number): void {
    this.#unknownUpTo = Math.max(this.#unknownUpTo, block);
  }

  /** Learns from a peer's reads, as far as they lie below a height that is beyond doubt. */
  saw({ reads }: ReadWriteSet, trustedHeight: number): void {
    for (const [key, block] of reads) {
      // What our own commits have told need not be kept twice.
      if (block < trustedHeight && block > (this.#committed.peek(key) ?? ABSENT)) {
        raise(this.#seen, key, block);
      }
    }
  }

  /** The height that a peer must have had for this to be current. It is 0 if the versions read show as much. */
  heightNeededFor({ reads, writes, policyWrites, namespaces }: ReadWriteSet): number {
    let latest = ABSENT;
    for (const [key, version] of reads) {
      const written = Math.max(
        this.#committed.get(key) ?? ABSENT,
        this.#seen.get(key) ?? ABSENT,
        this.#suspect.get(key) ?? ABSENT,
        isState(key) ? this.#unknownUpTo : ABSENT,
      );
      latest = version < written ? Math.max(latest, written) : latest;
    }
    for (const key of this.#suspect.size > 0 ? [...writes, ...policyWrites] : []) {
      latest = Math.max(latest, this.#suspect.get(key) ?? ABSENT);
    }
    // A range does not show the keys that it missed.
    for (const { chaincode } of namespaces.filter(({ hasRangeQuery }) => hasRangeQuery)) {
      latest = Math.max(latest, this.#unknownUpTo, this.#chaincodes.get(chaincode) ?? ABSENT);
    }
    return latest + 1;
  }
}

/** Every reply also reads its chaincode's definition, which ordinary transactions leave alone. */
function isState(key: string): boolean {
  return !key.startsWith('_lifecycle/');
}

/** It grows as it fills, where one with a `max` would take all its memory at once. */
function blocksByKey(onForgotten?: (block: number) => void): LRUCache<string, number> {
  return new LRUCache({
    maxSize: MAX_KEYS,
    sizeCalculation: () => 1,
    dispose: (block, _key, reason) => reason === 'evict' && onForgotten?.(block),
  });
}

function raise(blocks: LRUCache<string, number>, key: string, block: number): void {
  if (block > (blocks.get(key) ?? ABSENT)) {
    blocks.set(key, block);
  }
}
