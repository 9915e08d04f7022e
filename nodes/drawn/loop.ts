import { randomUUID } from 'node:crypto';
import { Subject, type Subscription } from 'rxjs';
import {
  monotonicScheduler,
  type Outcome,
  type Peer,
  type Random,
  type Selection,
  type StrategyContext,
} from '../../lib/index';
import type { Endorsers } from '../network/network';
import type { Labels } from '../runtime/endorsement';
import type { Message } from '../runtime/inbox';
import { NodeError, Stopped } from '../runtime/nodeError';
import type { Outcomes } from '../runtime/outcomes';
import { isRecord } from '../runtime/values';
import type { Mistake } from './mistakes';
import { Ticket } from './ticket';

interface LoopOptions {
  readonly endorsers: Endorsers;
  readonly outcomes: Outcomes;
  readonly labels: Labels;
  readonly random: Random;
  /** The calls and answers that are wired back to the `pending` node. */
  readonly feedback: Pick<StrategyContext, 'asked$' | 'replies$'>;
}

/** What a message's `selection` leads to. */
export interface OpenRequest {
  readonly loop: Loop;
  readonly ticket: Ticket;
  readonly selection: Selection;
}

const loops = new Map<unknown, Loop>();

/**
 * What the nodes of one drawn strategy share, as the operators inside `endorse` do: the network, one random source
 * and the open requests. A `pending` node owns it, and its messages lead the others to it.
 */
export class Loop {
  /** New on each deploy, so that a message left over from the last cannot pass for a new request. */
  readonly token = randomUUID();
  /** The peers known now, for top-ups. */
  peers: readonly Peer[] = [];
  readonly context: StrategyContext;
  /** Emits when the `pending` node stops, or a deploy changes the drawing. */
  readonly closed$ = new Subject<void>();
  readonly #outcomes$ = new Subject<Outcome>();
  readonly #tickets = new Map<unknown, Ticket>();

  constructor(
    readonly options: LoopOptions,
    scope: Subscription,
  ) {
    this.context = {
      ...options.feedback,
      outcomes$: this.#outcomes$,
      scheduler: monotonicScheduler,
      random: options.random,
      currentPeers: () => this.peers,
      channelRate: options.endorsers.channelRate,
      clients: options.endorsers.clients,
      callCostMs: options.endorsers.callCostMs,
    };
    loops.set(this.token, this);
    scope.add(() => {
      loops.delete(this.token);
      this.#tickets.forEach((ticket) => ticket.giveUp(changed()));
      this.closed$.next();
    });
  }

  get size(): number {
    return this.#tickets.size;
  }

  open(selection: Selection, mistake: Mistake | undefined): Ticket {
    const ticket = new Ticket(this.token, selection, mistake);
    this.#tickets.set(selection.id, ticket);
    ticket.closed$.subscribe((outcome) => {
      this.#tickets.delete(selection.id);
      this.#outcomes$.next(outcome);
    });
    return ticket;
  }

  ticket(id: unknown): Ticket | undefined {
    return this.#tickets.get(id);
  }
}

/** The open request that a `msg.selection` or `msg.call` belongs to. */
export function ticketOf(key: unknown): Ticket | undefined {
  return isRecord(key) ? loops.get(key.loop)?.ticket(key.id) : undefined;
}

/**
 * The open request of a message. `undefined` if that has ended: a hedge can be overtaken on its wire by the reply that
 * settles it, and whoever gave a request up has told Catch.
 *
 * @throws unless the message brings a sound selection.
 */
export function readSelection(msg: Message): OpenRequest | undefined {
  if (!isRecord(msg.selection) || typeof msg.selection.loop !== 'string') {
    throw new NodeError('invalid', 'msg.selection is missing: a request must pass through a pending node first');
  }
  const loop = loops.get(msg.selection.loop);
  const ticket = loop?.ticket(msg.selection.id);
  return loop && ticket && { loop, ticket, selection: ticket.toSelection(msg.selection) };
}

export function changed(): NodeError {
  return new Stopped('A deploy changed the drawing before the request had its outcome');
}
