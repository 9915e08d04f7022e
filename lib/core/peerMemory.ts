import type { Peer } from './peer';

/** More than any channel has, so only peers that left long ago are forgotten. */
const MAX_REMEMBERED_PEERS = 4096;

/** One record for each peer, bounded however many peers come and go. */
export class PeerMemory<R> {
  readonly #records = new Map<string, R>();
  readonly #create: () => R;

  constructor(create: () => R) {
    this.#create = create;
  }

  of(peer: Peer): R {
    return this.#records.get(peer.id) ?? this.#add(peer.id);
  }

  values(): Iterable<R> {
    return this.#records.values();
  }

  #add(id: string): R {
    for (const oldest of this.#records.keys()) {
      if (this.#records.size < MAX_REMEMBERED_PEERS) {
        break;
      }
      this.#records.delete(oldest);
    }
    const record = this.#create();
    this.#records.set(id, record);
    return record;
  }
}
