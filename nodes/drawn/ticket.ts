import { AsyncSubject } from 'rxjs';
import type { Answer, Candidate, Peer, Selection } from '../../lib/index';
import type { SelectionData } from '../contract/messages';
import { isRecord } from '../runtime/values';
import type { LoopContext } from './loopContext';

/** How long a request may go without a call running, before it counts as dropped by the flow. */
export const IDLE_LIMIT_MS = 30_000;

/**
 * The part of an open request that stays off the wires, because it is secret or no plain data: the proposal, the
 * policy and the replies. Messages bring the rest, and are trusted only to choose among the ticket's peers.
 */
export class Ticket {
  /** Emits when the request has its outcome or is given up. */
  readonly closed$ = new AsyncSubject<void>();
  /** By peer name. */
  readonly answers = new Map<string, Answer>();
  readonly #selection: Selection;
  readonly #peers = new Map<string, Peer>();
  readonly #idleTimer = setTimeout(() => (this.#running > 0 ? this.#idleTimer.refresh() : this.close()), IDLE_LIMIT_MS);
  #running = 0;

  /** @param index - Its position among the requests that the loop has admitted. */
  constructor(
    readonly loop: LoopContext,
    selection: Selection,
    readonly index: number,
  ) {
    this.#selection = selection;
    this.admit(selection);
  }

  /** Lets messages name the candidates of a selection that the library made. */
  admit({ candidates }: Selection): void {
    candidates.forEach(({ peer }) => this.#peers.set(peer.id, peer));
  }

  noteCalls(count: number): void {
    this.#running += count;
  }

  noteAnswer(answer: Answer): void {
    this.#running--;
    this.answers.set(answer.peer.id, answer);
    this.#idleTimer.refresh();
  }

  close(): void {
    clearTimeout(this.#idleTimer);
    this.closed$.next();
    this.closed$.complete();
  }

  toData({ id, round, candidates, chosen }: Selection): SelectionData {
    return {
      loop: this.loop.token,
      id,
      round,
      candidates: candidates.map(({ peer, pending, previous, delayMs }) => ({
        peer: peer.id,
        mspId: peer.mspId,
        pending,
        previous,
        delayMs: delayMs ?? null,
      })),
      chosen: chosen.map((peer) => peer.id),
    };
  }

  /** @throws if `data` is malformed, or names a peer that may not see this request. */
  toSelection(data: unknown): Selection {
    if (!isRecord(data) || !Array.isArray(data.chosen) || !Array.isArray(data.candidates)) {
      throw new TypeError('msg.selection must have the lists candidates and chosen');
    }
    const { round, candidates, chosen } = data as unknown as SelectionData;
    const toCandidate = (candidate: SelectionData['candidates'][number]): Candidate => ({
      peer: this.#peerNamed(isRecord(candidate) ? candidate.peer : candidate),
      pending: candidate.pending,
      previous: candidate.previous,
      delayMs: candidate.delayMs ?? undefined,
    });
    return {
      ...this.#selection,
      round,
      candidates: candidates.map(toCandidate),
      chosen: [...new Set(chosen)].map((name) => this.#peerNamed(name)),
    };
  }

  #peerNamed(name: unknown): Peer {
    const peer = this.#peers.get(name as string);
    if (!peer) {
      const named = typeof name === 'string' ? JSON.stringify(name) : 'no peer';
      throw new RangeError(`msg.selection must name only the request's own candidates, and names ${named}`);
    }
    return peer;
  }
}
