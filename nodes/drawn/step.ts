import { firstValueFrom, type MonoTypeOperatorFunction, of } from 'rxjs';
import type { Selection } from '../../lib/index';
import type { Behaviour } from '../runtime/define';
import { readSelection } from './loop';
import type { Ticket } from './ticket';

/** A node that passes `msg.selection` through one operator. */
export function step(operatorFor: (ticket: Ticket) => MonoTypeOperatorFunction<Selection>): Behaviour {
  return {
    async input(msg, send) {
      const { ticket, selection } = readSelection(msg);
      msg.selection = ticket.toData(await firstValueFrom(of(selection).pipe(operatorFor(ticket))));
      send([msg]);
    },
  };
}
