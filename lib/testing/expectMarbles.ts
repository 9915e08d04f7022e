import { map, type SchedulerLike } from 'rxjs';
import { type RunHelpers, TestScheduler } from 'rxjs/testing';
import type { Outcome } from '../core/outcome';
import type { Peer } from '../core/peer';
import type { NotInferred, PlainPeer } from '../core/plainPeer';
import type { Random, Strategy } from '../core/strategy';
import type { Transport } from '../core/transport';
import { endorse } from '../operators/endorse';
import type { Policy } from '../policy/policy';
import { diagramOf, type Mark } from './diagram';

/** Ends a test whose requests never complete, and whose strategy keeps a timer going. */
const LAST_FRAME = 600_000;

/**
 * How a peer answers, counted from the moment it is called: a letter is a reply, `#` a fault, and `-` alone silence.
 * Replies agree if their letters do. Give one diagram, or one for each letter of the requests.
 */
export type PeerMarbles = string | Readonly<Record<string, string>>;

/** A test of a strategy. Diagrams are those of RxJS's `TestScheduler.run`, in which a character is 1 ms. */
export interface StrategyMarbles<P extends PlainPeer = Peer> {
  /** By id. */
  readonly peers: Readonly<Record<string, PeerMarbles>>;
  /** Further fields of the peers, by id, for a strategy that reads them: `{ a: { zone: 'east' } }`. */
  readonly attributes?: Readonly<Record<string, Partial<P> & Readonly<Record<string, unknown>>>>;
  /** Each letter is a request, and its payload. */
  readonly requests: string;
  /** Each letter is the id of a request's one endorser, or is explained in `legend`. */
  readonly outcomes?: string;
  /** For some of the peers, the letter of each request at the moment that the peer is called for it. */
  readonly calls?: Readonly<Record<string, string>>;
  /** Letters for other outcomes: the ids of the endorsers, as in `a b`, or a failure's reason, as in `unavailable`. */
  readonly legend?: Readonly<Record<string, string>>;
  /** Defaults to `ANY Endorsement`. */
  readonly policy?: Policy | string | number;
  /** The ids of the peers of each MSP id. A peer that is left out is an organisation of its own. */
  readonly organizations?: Readonly<Record<string, readonly string[]>>;
  readonly timeoutMs?: number;
  readonly cancelLosers?: boolean;
  /** By default, ties and shuffles leave the peers in their order. */
  readonly random?: Random;
}

/**
 * Runs a strategy through `endorse` in virtual time, under any test runner.
 *
 * @example
 * expectMarbles(backedUp, {
 *   peers: { a: '-', b: '--r' },
 *   requests: '  s------|',
 *   calls: { b: '---s' },
 *   outcomes: '  -----b-|',
 * });
 *
 * @throws an error that draws what happened under what was expected, if they differ.
 */
export function expectMarbles<P extends PlainPeer = Peer>(
  strategy: Strategy<P>,
  marbles: StrategyMarbles<NotInferred<P>>,
): void;
export function expectMarbles(strategy: Strategy, marbles: StrategyMarbles): void {
  checkMarbles(marbles);
  const { outcomes, calls = {}, legend = {} } = marbles;
  const scheduler = new TestScheduler(() => undefined);
  const { ended, called } = scheduler.run((helpers) => play(strategy, marbles, scheduler, helpers));

  const unexplained = new Set<string>();
  const symbolOf = (outcome: string): string => {
    const letter = Object.keys(legend).find((key) => inOrder((legend[key] as string).split(/[\s,]+/)) === outcome);
    if (letter === undefined && outcome.length > 1) unexplained.add(outcome);
    return letter ?? (outcome.length === 1 ? outcome : '?');
  };
  const differences = [
    ...Object.entries(calls).flatMap(([id, expected]) => difference(`calls to ${id}`, expected, called.get(id) ?? [])),
    ...difference(
      'outcomes',
      outcomes,
      ended.map(({ frame, symbol }) => ({ frame, symbol: symbolOf(symbol) })),
    ),
  ];
  if (differences.length > 0) {
    const hint = unexplained.size > 0 ? [`? is not in the legend: ${[...unexplained].join('; ')}`] : [];
    throw new Error(['The marbles differ', ...differences, ...hint].join('\n'));
  }
}

function play(
  strategy: Strategy,
  marbles: StrategyMarbles,
  scheduler: SchedulerLike,
  { cold, flush }: RunHelpers,
): { ended: Mark[]; called: Map<string, Mark[]> } {
  const { peers, attributes = {}, organizations = {}, requests, timeoutMs, cancelLosers } = marbles;
  const { policy = 'ANY Endorsement', random = () => 0.999 } = marbles;
  const ended: Mark[] = [];
  const called = new Map(Object.keys(peers).map((id): [string, Mark[]] => [id, []]));
  const mark = (symbol: string): Mark => ({ frame: scheduler.now(), symbol });
  const transport: Transport<string, string> = ({ id }, { payload }) => {
    called.get(id)?.push(mark(payload));
    const answers = peers[id] as PeerMarbles;
    const diagram = typeof answers === 'string' ? answers : (answers[payload] as string);
    return cold(diagram, undefined, new Error(`${id} is down`)).pipe(map((value) => ({ value, digest: value })));
  };
  const mspIdOf = (id: string): string =>
    Object.keys(organizations).find((key) => organizations[key]?.includes(id)) ?? id;
  const network = {
    peers: Object.keys(peers).map((id) => ({ mspId: mspIdOf(id), ...attributes[id], id })),
    policy,
    transport,
  };

  const problems: unknown[] = [];
  const running = cold(requests)
    .pipe(
      map((payload) => ({ payload })),
      endorse({ ...network, strategy, scheduler, random, timeoutMs, cancelLosers }),
    )
    .subscribe({
      next: (outcome) => ended.push(mark(textOf(outcome))),
      error: (problem: unknown) => problems.push(problem),
      complete: () => ended.push(mark('|')),
    });
  running.add(scheduler.schedule(() => running.unsubscribe(), LAST_FRAME));
  flush();
  if (problems.length > 0) throw problems[0];
  return { ended, called };
}

function checkMarbles({
  peers,
  requests,
  outcomes,
  calls = {},
  organizations = {},
  attributes = {},
}: StrategyMarbles): void {
  if (outcomes === undefined && Object.keys(calls).length === 0) {
    throw new TypeError('Give outcomes or calls, or the test cannot fail');
  }
  const stranger = [...Object.keys({ ...calls, ...attributes }), ...Object.values(organizations).flat()].find(
    (id) => !(id in peers),
  );
  if (stranger !== undefined) throw new RangeError(`There is no peer ${JSON.stringify(stranger)}`);
  for (const [id, answers] of Object.entries(peers)) {
    const missed = marksIn(requests).find(
      ({ symbol }) => typeof answers !== 'string' && symbol !== '|' && !(symbol in answers),
    );
    if (missed) throw new RangeError(`The peer ${id} has no diagram for the request ${missed.symbol}`);
  }
}

function textOf(outcome: Outcome): string {
  return outcome.ok ? inOrder(outcome.endorsements.map(({ peer }) => peer.id)) : outcome.error.reason;
}

function inOrder(ids: readonly string[]): string {
  return ids.filter(Boolean).sort().join(' ');
}

function difference(title: string, expected: string | undefined, actual: readonly Mark[]): string[] {
  if (expected === undefined) return [];
  const [wanted, found] = [diagramOf(marksIn(expected)), diagramOf(actual)];
  return wanted === found ? [] : [`${title}\n  expected: ${wanted}\n  actual:   ${found}`];
}

function marksIn(diagram: string): Mark[] {
  const marks: Mark[] = [];
  const scheduler = new TestScheduler(() => undefined);
  const mark = (symbol: string): number => marks.push({ frame: scheduler.now(), symbol });
  scheduler.run(({ cold }) =>
    cold(diagram).subscribe({ next: mark, error: () => mark('#'), complete: () => mark('|') }),
  );
  return marks;
}
