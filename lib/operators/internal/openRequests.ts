import { Admission } from '../../core/admission';
import type { EndorsementError } from '../../core/endorsementError';
import type { Peer } from '../../core/peer';
import type { Selection } from '../../core/selection';
import type { StrategyContext } from '../../core/strategy';
import type { RequestView } from '../../core/transport';
import { nextStep } from './nextStep';
import { RequestProgress } from './requestProgress';

/** The context that `endorse` gives a strategy, through which `hedge` reads the loop's record of a request. */
export interface LoopContext extends StrategyContext {
  readonly progressOf?: ((selection: Selection) => RequestProgress | undefined) | undefined;
}

/** The requests that have no outcome yet. Keeps any strategy from asking a peer twice, or one that it may not. */
export class OpenRequests<T, V> {
  /** A request has no progress until the strategy has passed it on. */
  readonly #requests = new Map<number, RequestProgress<T, V> | undefined>();
  readonly #admission: Admission;

  constructor(
    maxInFlight: number,
    private readonly currentPeers: () => readonly Peer[],
  ) {
    this.#admission = new Admission(maxInFlight);
  }

  get size(): number {
    return this.#requests.size;
  }

  /** Returns why the request is turned away, if it is. */
  open(id: number): EndorsementError<never> | undefined {
    const refusal = this.#admission.enter();
    if (!refusal) {
      this.#requests.set(id, undefined);
    }
    return refusal;
  }

  close(id: number): void {
    if (this.#requests.delete(id)) {
      this.#admission.leave();
    }
  }

  /** Forgets the requests that a strategy dropped, once it can emit no more. */
  closeUnasked(): void {
    [...this.#requests].filter(([, progress]) => !progress).forEach(([id]) => this.close(id));
  }

  progressOf(id: number): RequestProgress<T, V> | undefined {
    return this.#requests.get(id);
  }

  /** The part of a strategy's selection that may be sent, if any. */
  admit(selection: Selection<T>): Selection<T> | undefined {
    if (!this.#requests.has(selection.id)) {
      return undefined;
    }
    const known = this.#requests.get(selection.id);
    const progress = known ?? new RequestProgress<T, V>(selection, this.currentPeers);
    this.#requests.set(selection.id, progress);
    const chosen = progress.ask(selection.chosen.filter((peer) => progress.allowsSpare(peer)));
    if (!known) {
      const isWhole = chosen.length === selection.chosen.length && selection.round === 'first';
      return isWhole ? selection : { ...selection, chosen, round: 'first' };
    }
    const round = selection.round === 'first' ? 'hedge' : selection.round;
    return chosen.length > 0 ? { ...selection, chosen, round } : undefined;
  }

  viewOf(id: number): RequestView {
    return {
      isSettled: () => !this.#requests.has(id),
      canDoWithout: (peer, failure, isFit) => {
        const progress = this.#requests.get(id);
        return !progress || nextStep(progress, { type: 'doubted', peer, failure, isFit }).type !== 'wait';
      },
    };
  }
}
