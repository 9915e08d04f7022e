import { firstValueFrom, Subject, takeUntil } from 'rxjs';
import { type CallEvent, monotonicScheduler, quorum, type Selection } from '../../lib/index';
import type { CallData } from '../contract/messages';
import { isCall, toAnswer } from '../drawn/calls';
import { changed, type OpenRequest, readSelection, ticketOf } from '../drawn/loop';
import { hasTopUpWire } from '../drawn/mistakes';
import type { Ticket } from '../drawn/ticket';
import type { Start } from '../runtime/define';
import { started$ } from '../runtime/deploys';
import { toEndorsement } from '../runtime/endorsement';
import type { Ending, Message, Send } from '../runtime/inbox';

export const quorumNode: Start<object> = (host) => {
  const { RED, node, scope } = host;
  const open = new Map<Ticket, Subject<CallEvent>>();
  let topsUp = true;
  scope.add(started$.subscribe(() => (topsUp = hasTopUpWire(RED, node))));
  scope.add(() => open.forEach((_, ticket) => ticket.giveUp(changed())));

  /** Holds the request's own message until the outcome. If it is given up first, its `pending` node tells Catch. */
  async function collect(
    { loop, ticket, selection }: OpenRequest,
    msg: Message,
    send: Send,
  ): Promise<Ending | undefined> {
    const { labels, endorsers, outcomes } = loop.options;
    const events$ = new Subject<CallEvent>();
    const askMore = (more: Selection): void => {
      ticket.admit(more);
      send([null, null, { topic: msg.topic, selection: ticket.toData(more) }]);
    };
    const options = {
      askMore: topsUp ? askMore : undefined,
      currentPeers: () => loop.peers,
      scheduler: monotonicScheduler,
    };
    events$.pipe(quorum(options), takeUntil(ticket.closed$)).subscribe((outcome) => ticket.close(outcome));
    ticket.isCollected = true;
    open.set(ticket, events$);
    outcomes.showOn(host);
    events$.next({ type: 'asked', id: selection.id, selection });
    await firstValueFrom(ticket.closed$);
    open.delete(ticket);
    if (!ticket.outcome) {
      return undefined;
    }
    const endorsement = toEndorsement(ticket.outcome, labels, endorsers);
    delete msg.selection;
    delete msg.call;
    msg.endorsement = endorsement;
    return { problem: endorsement.error };
  }

  function toEvent(call: CallData, msg: Message, ticket: Ticket): CallEvent {
    if (call.type === 'asked') {
      return { type: 'asked', id: call.id, selection: ticket.toSelection(msg.selection) };
    }
    // A flow may turn a reply into a failure, but cannot make one up.
    const answer = call.type === 'replied' ? ticket.answers.get(call.peer) : toAnswer(call);
    if (!answer) {
      throw new RangeError('msg.call tells of a reply that no peer has given');
    }
    return answer;
  }

  return {
    input(msg, send, keep) {
      const { call } = msg;
      if (!isCall(call)) {
        throw new TypeError('msg.call is missing: wire this node to the output of a replicate node');
      }
      const ticket = ticketOf(call);
      const events$ = ticket && open.get(ticket);
      if (events$) {
        events$.next(toEvent(call, msg, ticket));
        return undefined;
      }
      // What is left is the start of a request, or news of one that has ended or that another quorum has.
      const request = call.type === 'asked' && ticket && !ticket.isCollected ? readSelection(msg) : undefined;
      if (request?.selection.round !== 'first') {
        return undefined;
      }
      keep();
      return collect(request, msg, send);
    },
  };
};
