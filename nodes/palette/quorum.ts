import { firstValueFrom, Subject, takeUntil, throwIfEmpty } from 'rxjs';
import { type CallEvent, monotonicScheduler, type Outcome, quorum, type Selection } from '../../lib/index';
import type { CallData } from '../contract/messages';
import { isCall, toAnswer } from '../drawn/calls';
import { givenUp, type OpenRequest, readSelection, ticketOf } from '../drawn/loop';
import type { Ticket } from '../drawn/ticket';
import type { Start } from '../runtime/define';
import { toEndorsement } from '../runtime/endorsement';
import type { Message, Send } from '../runtime/inbox';
import { conclude, isWired } from '../runtime/outputs';
import { LatencyStatus } from '../runtime/status';

const TOP_UP_OUTPUT = 2;

export const quorumNode: Start<object> = (host) => {
  const { node, scope } = host;
  const status = new LatencyStatus(host);
  const open = new Map<Ticket, Subject<CallEvent>>();
  scope.add(() => open.forEach((_, ticket) => ticket.close()));

  async function outcomeOf({ loop, ticket, selection }: OpenRequest, { topic }: Message, send: Send): Promise<Outcome> {
    const events$ = new Subject<CallEvent>();
    const askMore = (more: Selection): void => {
      ticket.admit(more);
      send([null, null, { topic, selection: ticket.toData(more) }]);
    };
    const options = {
      askMore: isWired(node, TOP_UP_OUTPUT) ? askMore : undefined,
      currentPeers: () => loop.peers,
      scheduler: monotonicScheduler,
    };
    const outcome = firstValueFrom(events$.pipe(quorum(options), takeUntil(ticket.closed$), throwIfEmpty(givenUp)));
    open.set(ticket, events$);
    events$.next({ type: 'asked', id: selection.id, selection });
    let result: Outcome | undefined;
    try {
      return (result = await outcome);
    } finally {
      open.delete(ticket);
      ticket.close(result);
    }
  }

  /** Holds the request's own message until the outcome. */
  async function collect(msg: Message, send: Send): Promise<void> {
    const { loop, ticket, selection } = readSelection(msg);
    const outcome = await status.track(
      outcomeOf({ loop, ticket, selection: { ...selection, round: 'first' } }, msg, send),
    );
    const { labels, endorsers, activity } = loop.options;
    const endorsement = toEndorsement(outcome, labels, endorsers);
    activity.record(endorsement);
    delete msg.selection;
    delete msg.call;
    msg.endorsement = endorsement;
    conclude(node, msg, send, endorsement.error);
  }

  function toEvent(call: CallData, msg: Message, ticket: Ticket): CallEvent {
    if (call.type === 'asked') {
      return { type: 'asked', id: call.id, selection: readSelection(msg).selection };
    }
    // A flow may turn a reply into a failure, but cannot make one up.
    const answer = call.type === 'replied' ? ticket.answers.get(call.peer) : toAnswer(call);
    if (!answer) {
      throw new RangeError('msg.call tells of a reply that no peer has given');
    }
    return answer;
  }

  return {
    input(msg, send) {
      const { call, selection } = msg;
      if (!isCall(call)) {
        throw new TypeError('msg.call is missing: wire this node to the output of a replicate node');
      }
      const ticket = ticketOf(call);
      const events$ = ticket && open.get(ticket);
      if (events$) {
        events$.next(toEvent(call, msg, ticket));
        return undefined;
      }
      // What is left is the start of a request, or news of one that already has its outcome.
      const isFirst = call.type === 'asked' && (selection as Partial<Selection> | undefined)?.round === 'first';
      return isFirst ? collect(msg, send) : undefined;
    },
  };
};
