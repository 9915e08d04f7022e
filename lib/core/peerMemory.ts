import type { Peer } from './peer';

/** More than any channel has, so only peers that left long ago are forgotten. */
const GENERATION_SIZE = 4096;

/** One record for each peer. However many peers come and go, it is bounded, and keeps those that are in use. */
export class PeerMemory<R> {
  #recent = new Map<string, R>();
  #older = new Map<string, R>();

  constructor(private readonly create: () => R) {}

  of({ id }: Peer): R {
    return this.#recent.get(id) ?? this.#renew(id);
  }

  forEach(visit: (record: R) => void): void {
    this.#recent.forEach(visit);
    this.#older.forEach(visit);
  }

  #renew(id: string): R {
    const record = this.#older.get(id) ?? this.create();
    this.#older.delete(id);
    if (this.#recent.size >= GENERATION_SIZE) {
      this.#older = this.#recent;
      this.#recent = new Map();
    }
    this.#recent.set(id, record);
    return record;
  }
}
