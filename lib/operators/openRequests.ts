import type { Peer } from './peer';
import { allows } from './reserve';
import type { Selection } from './selection';

/** The requests that have no outcome yet. Keeps any strategy from asking a peer twice, or after the outcome. */
export class OpenRequests {
  readonly #asked = new Map<number, readonly Peer[] | undefined>();

  get size(): number {
    return this.#asked.size;
  }

  open(id: number): void {
    this.#asked.set(id, undefined);
  }

  close(id: number): void {
    this.#asked.delete(id);
  }

  /** Forgets the requests that a strategy dropped, once it can emit no more. */
  closeUnasked(): void {
    this.#asked.forEach((asked, id) => {
      if (!asked) {
        this.close(id);
      }
    });
  }

  /** The part of `selection` that may be sent, if any. */
  admit<T>(selection: Selection<T>): Selection<T> | undefined {
    const { id, request, round } = selection;
    const asked = this.#asked.get(id);
    if (!asked) {
      if (!this.#asked.has(id)) {
        return undefined;
      }
      this.#asked.set(id, selection.chosen);
      return round === 'first' ? selection : { ...selection, round: 'first' };
    }
    // The quorum has checked its own top-ups, and already waits for them.
    const chosen =
      round === 'top-up'
        ? selection.chosen
        : selection.chosen.filter((peer) => !asked.some((other) => other.id === peer.id) && allows(request, peer));
    if (chosen.length === 0) {
      return undefined;
    }
    this.#asked.set(id, [...asked, ...chosen]);
    return { ...selection, chosen, round: round === 'first' ? 'hedge' : round };
  }
}
