import type { Node } from 'node-red';
import { AsyncSubject } from 'rxjs';
import {
  type Answer,
  type Candidate,
  EndorsementError,
  monotonicScheduler,
  type Outcome,
  type Peer,
  type Selection,
} from '../../lib/index';
import type { SelectionData } from '../contract/messages';
import { NodeError } from '../runtime/nodeError';
import { isRecord } from '../runtime/values';
import type { Mistake } from './mistakes';
import { describeNode } from './wiring';

/** How long a request may go without a call running, before it counts as dropped by the flow. */
const IDLE_LIMIT_MS = 30_000;
/** The same where the wires show no way to a quorum. A flow may have one that they do not show, such as a Link Call. */
const BROKEN_LIMIT_MS = 1000;

const NOT_FIGURES = ['id', 'startedAt', 'request', 'policy'];

/**
 * The part of an open request that stays off the wires, because it is secret or no plain data: the proposal, the
 * policy and the replies. Messages bring the rest, and are trusted only to choose among the ticket's peers.
 */
export class Ticket {
  /** Emits when the request has its outcome or is given up. */
  readonly closed$ = new AsyncSubject<Outcome>();
  /** Set unless it was given up. */
  outcome: Outcome | undefined;
  /** By peer name. */
  readonly answers = new Map<string, Answer>();
  /** The last node of the drawing that had a message of this request. */
  lastSeen: Node | undefined;
  /** Whether a quorum node has the request's own message. */
  isCollected = false;
  /** Why it was given up, if no node has told Catch yet. */
  error: NodeError | undefined;
  readonly #selection: Selection;
  readonly #peers = new Map<string, Peer>();
  readonly #idleTimer: NodeJS.Timeout;
  readonly #asked = new Set<string>();
  #running = 0;
  #isOpen = true;

  /** @param mistake - What keeps the drawing from being whole, if anything does. */
  constructor(
    private readonly loopToken: string,
    selection: Selection,
    mistake: Mistake | undefined,
  ) {
    const giveUpIfIdle = (): void => {
      if (this.#running > 0) {
        this.#idleTimer.refresh();
      } else {
        const place = this.lastSeen ? describeNode(this.lastSeen) : 'its pending node';
        const dropped = `The flow dropped the request: it was last seen at ${place}, ${IDLE_LIMIT_MS / 1000} s ago`;
        this.giveUp(mistake ? new NodeError('misconfigured', mistake.message) : new NodeError('cancelled', dropped));
      }
    };
    this.#idleTimer = setTimeout(giveUpIfIdle, mistake ? BROKEN_LIMIT_MS : IDLE_LIMIT_MS);
    this.#selection = selection;
    this.admit(selection);
  }

  /** Lets messages name the candidates of a selection that the library made. */
  admit({ candidates }: Selection): void {
    candidates.forEach(({ peer }) => this.#peers.set(peer.id, peer));
  }

  /** Returns the peers to call: those not yet asked, since a hedge and a top-up can cross on their wires. */
  ask(peers: readonly Peer[]): Peer[] {
    const fresh = peers.filter(({ id }) => !this.#asked.has(id));
    fresh.forEach(({ id }) => this.#asked.add(id));
    this.#running += fresh.length;
    return fresh;
  }

  noteAnswer(answer: Answer): void {
    this.#running--;
    this.answers.set(answer.peer.id, answer);
    this.#idleTimer.refresh();
  }

  /** Has the `pending` node hand the request to Catch. */
  giveUp(error: NodeError): void {
    this.error ??= this.#isOpen ? error : undefined;
    this.close();
  }

  /** Without an outcome, a node has failed the request's message. */
  close(outcome?: Outcome): void {
    if (!this.#isOpen) {
      return;
    }
    this.#isOpen = false;
    this.outcome = outcome;
    clearTimeout(this.#idleTimer);
    this.closed$.next(outcome ?? this.#givenUp());
    this.closed$.complete();
  }

  toData(selection: Selection): SelectionData {
    const { id, round, candidates, chosen } = selection;
    return {
      ...figuresOf(selection),
      loop: this.loopToken,
      id,
      round,
      candidates: candidates.map(({ peer, pending, previous, delayMs, ...rest }) => ({
        ...figuresOf(rest),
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
      ...(isRecord(candidate) && figuresOf(candidate)),
      peer: this.#peerNamed(isRecord(candidate) ? candidate.peer : candidate),
      pending: candidate.pending,
      previous: candidate.previous,
      delayMs: candidate.delayMs ?? undefined,
    });
    return {
      ...this.#selection,
      ...figuresOf(data),
      round,
      candidates: candidates.map(toCandidate),
      chosen: [...new Set(chosen)].map((name) => this.#peerNamed(name)),
    };
  }

  #givenUp(): Outcome {
    const { id, request, startedAt } = this.#selection;
    const error = new EndorsementError('cancelled', 'The request was given up');
    return {
      ok: false,
      id,
      request,
      latencyMs: monotonicScheduler.now() - startedAt,
      asked: this.#asked.size,
      error,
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

/** The numbers that operators leave for those after them, such as `allowance`. A message cannot change the request's own. */
function figuresOf(source: object): object {
  const entries = Object.entries(source);
  return Object.fromEntries(entries.filter(([key, value]) => typeof value === 'number' && !NOT_FIGURES.includes(key)));
}
