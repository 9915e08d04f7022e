import type { Peer } from '../../core/peer';
import { allows } from './reserve';
import type { Selection } from '../../core/selection';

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
    const { id, round } = selection;
    const asked = this.#asked.get(id);
    if (!asked) {
      if (!this.#asked.has(id)) {
        return undefined;
      }
      const first = round === 'first' && isSound(selection) ? selection : asFirst(selection);
      this.#asked.set(id, first.chosen);
      return first;
    }
    // The quorum has checked its own top-ups, and already waits for them.
    const chosen = round === 'top-up' ? selection.chosen : newcomers(selection, asked);
    if (chosen.length === 0) {
      return undefined;
    }
    this.#asked.set(id, [...asked, ...chosen]);
    return { ...selection, chosen, round: round === 'first' ? 'hedge' : round };
  }
}

/** Spares the usual selection a copy. */
function isSound({ request, chosen }: Selection): boolean {
  for (let at = 0; at < chosen.length; at++) {
    const peer = chosen[at] as Peer;
    if (chosen.indexOf(peer) < at || (request.peers && !allows(request, peer))) {
      return false;
    }
  }
  return true;
}

function asFirst<T>(selection: Selection<T>): Selection<T> {
  return { ...selection, chosen: newcomers(selection, []), round: 'first' };
}

/** The chosen peers that the request allows and that are not yet asked, each once. */
function newcomers({ request, chosen }: Selection, asked: readonly Peer[]): Peer[] {
  const byId = new Map(chosen.map((peer) => [peer.id, peer]));
  asked.forEach(({ id }) => byId.delete(id));
  return [...byId.values()].filter((peer) => allows(request, peer));
}
