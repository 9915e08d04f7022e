import { of, Subject, takeUntil } from 'rxjs';
import { monotonicScheduler, replicate, type Transport } from '../../lib/index';
import type { ReplicateSettings } from '../contract/settings';
import { toCallData } from '../drawn/calls';
import { isOvertaken, readSelection } from '../drawn/loop';
import type { Start } from '../runtime/define';
import type { Message } from '../runtime/inbox';
import { messageOf } from '../messageOf';
import { DURATION, readNumber } from '../runtime/values';

export const replicateNode: Start<ReplicateSettings> = ({ node, settings, scope }) => {
  const timeoutMs = readNumber('The timeout', settings.timeoutMs, DURATION);
  // Calls cut short are reported as failed, since the nodes that count them may outlive this one.
  const closing$ = new Subject<void>();
  scope.add(() => closing$.next());

  return {
    input(msg, send) {
      if (isOvertaken(msg)) {
        return;
      }
      const { loop, ticket, selection: wanted } = readSelection(msg);
      const selection = { ...wanted, chosen: ticket.ask(wanted.chosen) };
      if (selection.chosen.length < wanted.chosen.length) {
        msg.selection = ticket.toData(selection);
      }
      const { token, options } = loop;
      const transport: Transport = (peer, request) =>
        options.endorsers.transport(peer, request).pipe(takeUntil(closing$));
      const { topic } = msg;

      of(selection)
        .pipe(replicate({ transport, timeoutMs, scheduler: monotonicScheduler }))
        .subscribe({
          next(event) {
            const call = toCallData(token, event);
            if (event.type === 'asked') {
              msg.call = call;
              send([msg]);
            } else {
              ticket.noteAnswer(event);
              node.send({ topic, call } as Message);
            }
          },
          error: (cause: unknown) => node.error(messageOf(cause)),
        });
    },
  };
};
