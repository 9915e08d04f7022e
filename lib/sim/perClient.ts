import { isObservable, Observable } from 'rxjs';
import type { Answer } from '../core/events';
import type { Outcome } from '../core/outcome';
import type { Selection } from '../core/selection';
import type { Strategy, StrategyContext } from '../core/strategy';
import type { LoopContext } from '../operators/internal/openRequests';
import { withFeedback } from '../operators/withFeedback';
import { Feed } from './feed';
import type { Workload } from './workload';

/** What one client's instance of a strategy is fed. */
class Client {
  readonly selections$ = new Feed<Selection>();
  readonly asked$ = new Feed<Selection>();
  readonly replies$ = new Feed<Answer>();
  readonly outcomes$ = new Feed<Outcome>();
  requests = 0;
}

/**
 * Gives each simulated client, at its first request, its own instance of a strategy, which sees that client's requests
 * and replies alone, numbered from 0. The operators that call peers and count replies keep nothing between requests,
 * so all clients share them: an `endorse` stream for each would take twice the memory.
 *
 * @param strategies - One for each client.
 * @param watchLedger - Makes a client's own view of the channel's rate.
 */
export function perClient(
  transactions: number,
  strategies: readonly Strategy[],
  watchLedger: () => StrategyContext['channelRate'],
): Strategy {
  return ({ asked$, replies$, outcomes$, scheduler, random, callCostMs, progressOf }: LoopContext) =>
    withFeedback(
      (listen) => (selections$) =>
        new Observable((subscriber) => {
          const clients = new Array<Client | undefined>(strategies.length).fill(undefined);
          const senders = new Int32Array(transactions);
          const ownIds = new Int32Array(transactions);
          const senderOf = (id: number): Client => clients[senders[id] as number] as Client;

          listen(asked$, (selection) => {
            const feed = senderOf(selection.id).asked$;
            if (feed.observed) {
              feed.next(renumbered(selection, ownIds[selection.id] as number));
            }
          });
          listen(replies$, (answer) => {
            const feed = senderOf(answer.id).replies$;
            if (feed.observed) {
              feed.next(renumberedAnswer(answer, ownIds[answer.id] as number));
            }
          });
          listen(outcomes$, (outcome) => {
            const feed = senderOf(outcome.id).outcomes$;
            if (feed.observed) {
              feed.next({ ...outcome, id: ownIds[outcome.id] as number });
            }
          });

          const error = (cause: unknown): void => subscriber.error(cause);
          const toShared = {
            next: (selection: Selection): void => subscriber.next(renumbered(selection, workloadOf(selection).index)),
            error,
          };

          const sharedProgressOf: LoopContext['progressOf'] =
            progressOf && ((selection) => progressOf(renumbered(selection, workloadOf(selection).index)));

          function start(position: number): Client {
            const client = new Client();
            const { asked$, replies$, outcomes$ } = client;
            const strategy = strategies[position] as Strategy;
            const context: LoopContext = {
              asked$,
              replies$,
              outcomes$,
              scheduler,
              random,
              callCostMs,
              channelRate: watchLedger(),
              progressOf: sharedProgressOf,
            };
            const select = strategy(context);
            const selected$: unknown = typeof select === 'function' && select(client.selections$);
            if (!isObservable(selected$)) {
              throw new TypeError(
                'A strategy takes a context and returns an operator. If yours takes options, call it first',
              );
            }
            subscriber.add((selected$ as Observable<Selection>).subscribe(toShared));
            return client;
          }

          return selections$.subscribe({
            next: (selection) => {
              const position = (senders[selection.id] = workloadOf(selection).client);
              try {
                const client = (clients[position] ??= start(position));
                client.selections$.next(renumbered(selection, (ownIds[selection.id] = client.requests++)));
              } catch (cause) {
                error(cause);
              }
            },
            error,
          });
        }),
    );
}

function workloadOf({ request }: Selection): Workload {
  return request.payload as Workload;
}

/** Selections come here in many shapes, which makes a spread several times slower. The type keeps the list whole. */
function renumbered(selection: Selection, id: number): Record<keyof Selection, unknown> & Selection {
  const { request, policy, startedAt, candidates, chosen, round } = selection;
  const { allowance, affordable, independence, heaviness } = selection;
  return { id, request, policy, startedAt, candidates, chosen, allowance, affordable, independence, heaviness, round };
}

function renumberedAnswer(answer: Answer, id: number): Answer {
  const { peer, delayMs } = answer;
  return answer.type === 'replied' ? { type: 'replied', id, peer, delayMs, reply: answer.reply } : { ...answer, id };
}
