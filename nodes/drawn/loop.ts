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
import type { Activity } from '../network/activity';
import type { Endorsers } from '../network/network';
import type { Labels } from '../runtime/endorsement';
import type { Message } from '../runtime/inbox';
import { NodeError } from '../runtime/nodeError';
import { isRecord } from '../runtime/values';
import { IDLE_LIMIT_MS, Ticket } from './ticket';

interface LoopOptions {
  readonly endorsers: Endorsers;
  readonly activity: Activity;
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
  /** Emits when the `pending` node stops. */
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
    };
    loops.set(this.token, this);
    scope.add(() => {
      loops.delete(this.token);
      this.#tickets.forEach((ticket) => ticket.close());
      this.closed$.next();
    });
  }

  get size(): number {
    return this.#tickets.size;
  }

  open(selection: Selection): Ticket {
    const ticket = new Ticket(this.token, selection);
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

/** A hedge or a top-up can be overtaken on its wire by the reply that settles its request. That is nobody's mistake. */
export function isOvertaken({ selection }: Message): boolean {
  return isRecord(selection) && (selection.round === 'hedge' || selection.round === 'top-up') && !ticketOf(selection);
}

/** @throws NodeError unless the message brings a sound selection of an open request. */
export function readSelection(msg: Message): OpenRequest {
  if (!isRecord(msg.selection) || typeof msg.selection.loop !== 'string') {
    throw new NodeError('invalid', 'msg.selection is missing: a request must pass through a pending node first');
  }
  const loop = loops.get(msg.selection.loop);
  const ticket = loop?.ticket(msg.selection.id);
  if (!loop || !ticket) {
    throw givenUp();
  }
  try {
    return { loop, ticket, selection: ticket.toSelection(msg.selection) };
  } catch (cause) {
    ticket.close();
    throw cause;
  }
}

export function givenUp(): NodeError {
  const causes = `its pending node was stopped, or no call was made for ${IDLE_LIMIT_MS / 1000} s`;
  return new NodeError('cancelled', `The request is no longer open: it has its outcome, ${causes}`);
}
