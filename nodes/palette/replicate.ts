import { of } from 'rxjs';
import { monotonicScheduler, replicate } from '../../lib/index';
import type { ReplicateSettings } from '../contract/settings';
import { toCallData } from '../drawn/calls';
import { readSelection } from '../drawn/loop';
import type { Start } from '../runtime/define';
import type { Message } from '../runtime/inbox';
import { messageOf } from '../messageOf';

export const replicateNode: Start<ReplicateSettings> = ({ node, settings, scope }) => {
  return {
    input(msg, send) {
      const request = readSelection(msg);
      if (!request) {
        return;
      }
      const { loop, ticket, selection: wanted } = request;
      const selection = { ...wanted, chosen: ticket.ask(wanted.chosen) };
      if (selection.chosen.length < wanted.chosen.length) {
        msg.selection = ticket.toData(selection);
      }
      const { token, options } = loop;
      const { transport } = options.endorsers;
      const { topic } = msg;
      const timeoutMs = settings.timeoutMs ?? options.endorsers.timeoutMs;

      const calls = of(selection)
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
      scope.add(calls);
    },
  };
};
