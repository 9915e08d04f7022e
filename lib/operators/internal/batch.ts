import type { SchedulerLike, Subscription } from 'rxjs';
import { Call, type Caller } from './call';
import type { Answer } from '../../core/events';
import type { Peer } from '../../core/peer';
import { PeerError } from '../../core/peerError';
import { Link } from './ring';
import type { Selection } from '../../core/selection';
import type { Reply, Transport } from '../../core/transport';

/** What the batches of one stream have in common. */
export interface Line<T, V> {
  readonly transport: Transport<T, V>;
  readonly scheduler: SchedulerLike;
  readonly timeoutMs: number;
  readonly onAnswer: (answer: Answer<V>) => void;
}

/** The calls of one selection. They start together, so one timer serves them all. It leaves its ring when all end. */
export class Batch<T, V> extends Link implements Caller<V> {
  readonly #calls: readonly Call<T, V>[];
  readonly #sentAt: number;
  readonly #timer: Subscription;
  #unanswered: number;

  constructor(
    private readonly line: Line<T, V>,
    private readonly selection: Selection<T>,
  ) {
    super();
    this.#calls = selection.chosen.map((peer) => new Call<T, V>(peer, this));
    this.#unanswered = this.#calls.length;
    this.#sentAt = line.scheduler.now();
    this.#timer = line.scheduler.schedule<Expiring>(expire, line.timeoutMs, this);
  }

  start(): void {
    for (const call of this.#calls) {
      call.start(this.line.transport, this.selection.request);
    }
  }

  report(peer: Peer, result: Reply<V> | PeerError): void {
    if (--this.#unanswered === 0) {
      this.#timer.unsubscribe();
      this.unlink();
    }
    const { id } = this.selection;
    const delayMs = Math.max(0, this.line.scheduler.now() - this.#sentAt);
    this.line.onAnswer(
      result instanceof PeerError
        ? { type: 'failed', id, peer, delayMs, error: result }
        : { type: 'replied', id, peer, delayMs, reply: result },
    );
  }

  expire(): void {
    this.#calls.forEach((call) => call.timeOut(this.line.timeoutMs));
  }

  abandon(): void {
    this.#timer.unsubscribe();
    this.unlink();
    this.#calls.forEach((call) => call.abandon());
  }
}

interface Expiring {
  expire(): void;
}

function expire(batch?: Expiring): void {
  batch?.expire();
}
