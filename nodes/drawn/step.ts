import { Subject, takeUntil } from 'rxjs';
import type { Selection, Strategy } from '../../lib/index';
import { messageOf } from '../messageOf';
import type { Behaviour, Host } from '../runtime/define';
import type { Message } from '../runtime/inbox';
import { type Loop, readSelection } from './loop';
import type { Ticket } from './ticket';

/**
 * A node that passes `msg.selection` through a part of a strategy. The part runs as it does inside `endorse`: in one
 * subscription for each drawing, which hears of every call, answer and outcome. What it emits at once leaves on the
 * message that came in. What it emits later, such as a hedge, leaves as a new message with the same `topic`.
 */
export function step({ node, scope }: Host<unknown>, part: Strategy): Behaviour {
  const inputs = new WeakMap<Loop, Subject<Selection>>();
  const topics = new WeakMap<Ticket, unknown>();
  /** What the part makes of the message in hand. */
  let turn: { emitted: Selection[]; failure?: Error } | undefined;

  function sendLater(loop: Loop, selection: Selection): void {
    const ticket = loop.ticket(selection.id);
    if (ticket) {
      ticket.admit(selection);
      node.send({ topic: topics.get(ticket), selection: ticket.toData(selection) } as Message);
    }
  }

  function start(loop: Loop): Subject<Selection> {
    const input$ = new Subject<Selection>();
    inputs.set(loop, input$);
    const running = input$.pipe(part(loop.context), takeUntil(loop.closed$)).subscribe({
      next: (selection) => (turn ? turn.emitted.push(selection) : sendLater(loop, selection)),
      error(cause: unknown) {
        // The next message starts it afresh.
        inputs.delete(loop);
        if (turn) {
          turn.failure = new Error(messageOf(cause));
        } else {
          node.error(messageOf(cause));
        }
      },
    });
    scope.add(running);
    return input$;
  }

  return {
    input(msg, send) {
      const request = readSelection(msg);
      if (!request) {
        return;
      }
      const { loop, ticket, selection } = request;
      const input$ = inputs.get(loop) ?? start(loop);
      const result: typeof turn = (turn = { emitted: [] });
      topics.set(ticket, msg.topic);
      input$.next(selection);
      turn = undefined;
      if (result.failure) {
        throw result.failure;
      }
      const [first, ...further] = result.emitted;
      if (first) {
        msg.selection = ticket.toData(first);
        send([msg]);
      }
      further.forEach((each) => sendLater(loop, each));
    },
  };
}
