import { expect } from 'chai';
import { addSpares, seededRandom, satisfies } from '../../lib';
import { QuorumForecast } from '../../lib/estimates/quorumForecast';
import { chosenIds, marbles, peers, policy, selection } from '../support/marbles';

/** Each peer's delay is given as its floor and its spread. */
function given(delays, { facts = {}, ...options }) {
  const all = Object.entries(delays).map(([id, [floorMs, spreadMs]]) => [
    id,
    { delayMs: floorMs === undefined ? undefined : floorMs + spreadMs, spreadMs, ...facts[id] },
  ]);
  return selection(0, { among: Object.keys(delays).join(' '), facts: Object.fromEntries(all), ...options });
}

const [near, far, steady, unknown] = [[1, 10], [200, 10], [10, 0.1], []];

describe('addSpares', () => {
  const cases = [
    [
      'fills the allowance with peers that can win',
      { a: near, b: near, c: near },
      { chosen: 'a', allowance: 2 },
      'a b',
    ],
    ['leaves out a peer that is too far to win', { a: near, b: far, c: near }, { chosen: 'a' }, 'a c'],
    ['adds none where delays are steady', { a: steady, b: steady }, { chosen: 'a' }, 'a'],
    ['adds none where all peers are slow together', { a: near, b: near }, { chosen: 'a', independence: 0 }, 'a'],
    ['adds none where replies take no time', { a: [0, 0], b: [0, 0] }, { chosen: 'a' }, 'a'],
    ['adds none without an allowance', { a: near, b: near }, { chosen: 'a', allowance: 1 }, 'a'],
    ['never adds a peer that failed', { a: near, b: [Infinity, 0] }, { chosen: 'a' }, 'a'],
    [
      'keeps out of a long queue',
      { a: near, b: near, c: [3, 10] },
      { chosen: 'a', facts: { b: { congestion: 0.5 } } },
      'a c',
    ],
    ['adds a peer that varies to a steady one', { a: [17, 2], b: [3, 18] }, { chosen: 'a' }, 'a b'],
    ['adds a peer that is as far, where times vary', { a: [80, 10], b: [80, 10] }, { chosen: 'a' }, 'a b'],
    [
      'backs the organisation that would answer last',
      { a: near, a2: near, b: [40, 10], b2: [40, 10] },
      { chosen: 'a b', rule: 'ALL', allowance: 3 },
      'a b b2',
    ],
    [
      'prefers a further organisation to a sibling for a majority',
      { a: near, a2: near, b: near, c: near },
      { chosen: 'a b', rule: 'MAJORITY', allowance: 3 },
      'a b c',
    ],
    [
      'counts an organisation that must sign twice',
      { a: near, a2: near, a3: near },
      { chosen: 'a a2', rule: 'AND(A, A)' },
      'a a2 a3',
    ],
    [
      'adds a whole other branch, whose peers are no use alone',
      { a: near, b: near, c: near, d: near },
      { chosen: 'a b', rule: 'OR(AND(A, B), AND(C, D))' },
      'a b c d',
    ],
    [
      'adds no other branch that is too far to win',
      { a: near, b: near, c: near, d: far },
      { chosen: 'a b', rule: 'OR(AND(A, B), AND(C, D))' },
      'a b',
    ],
    [
      'spends the allowance on the best known peer and on finding out, when a chosen peer is unknown',
      { a: unknown, b: unknown, c: far, d: far },
      { chosen: 'a', allowance: 3 },
      'a c b',
    ],
  ];
  for (const [name, delays, options, x] of cases) {
    it(
      name,
      marbles(({ cold, expectObservable }) => {
        expectObservable(cold('-s|', { s: given(delays, options) }).pipe(addSpares(), chosenIds())).toBe('-x|', { x });
      }),
    );
  }

  it(
    "adds only spares that win back the client's own time for a call",
    marbles(({ cold, expectObservable }) => {
      const [s, t] = [2, 10].map((spreadMs) => given({ a: [1, spreadMs], b: [1, spreadMs] }, { chosen: 'a' }));
      const chosen$ = cold('st', { s, t }).pipe(addSpares({ callCostMs: 1.5 }), chosenIds());

      expectObservable(chosen$).toBe('xy', { x: 'a', y: 'a b' });
    }),
  );

  it(
    'expects more of a spare where long delays are rare and very long',
    marbles(({ cold, expectObservable }) => {
      const s = given({ a: [1, 4], b: [1, 4] }, { chosen: 'a' });
      const chosen$ = cold('st', { s, t: { ...s, heaviness: 5 } }).pipe(addSpares({ callCostMs: 2.5 }), chosenIds());

      expectObservable(chosen$).toBe('xy', { x: 'a', y: 'a b' });
    }),
  );

  it(
    'gives the place of a chosen peer that the spares outrun to another spare, if it may',
    marbles(({ cold, expectObservable }) => {
      const s = given({ a: [17, 2], b: [3, 18], c: [3, 18], d: [3, 18], e: [3, 18] }, { chosen: 'a', allowance: 4 });
      const chosen = (options) => cold('s', { s }).pipe(addSpares({}, options), chosenIds());

      expectObservable(chosen()).toBe('x', { x: 'a b c d' });
      expectObservable(chosen({ mayDropChosen: true })).toBe('x', { x: 'b c d e' });
    }),
  );

  it(
    'unsubscribes with its subscriber',
    marbles(({ hot, expectObservable, expectSubscriptions }) => {
      const source = hot('----s', { s: selection(0) });

      expectObservable(source.pipe(addSpares()), '^-!').toBe('');
      expectSubscriptions(source.subscriptions).toBe('^-!');
    }),
  );

  for (const rule of ['ANY', 'MAJORITY', 'AND(A, OR(B, C))', 'AND(A, A, B)']) {
    it(`forecasts ${rule} as sampling does`, () => {
      const random = seededRandom(4);
      const ids = 'a a2 b c a3 b2';
      const resolved = policy(rule, ids);
      const models = peers(ids).map((peer) => ({ peer, floorMs: 5 * random(), tailMs: 5 + 10 * random() }));
      const forecast = new QuorumForecast(resolved, models, models.slice(0, 4));
      const timeToMeet = (replies) =>
        replies
          .sort((x, y) => x.atMs - y.atMs)
          .find((_, at) =>
            satisfies(
              resolved,
              replies.slice(0, at + 1).map(({ peer }) => peer),
            ),
          ).atMs;
      const draws = 4000;
      let [latencyMs, savingMs] = [0, 0];
      for (let draw = 0; draw < draws; draw++) {
        const replies = models.map(({ peer, floorMs, tailMs }) => ({
          peer,
          atMs: floorMs - tailMs * Math.log(1 - random()),
        }));
        latencyMs += timeToMeet(replies.slice(0, 4)) / draws;
        savingMs += (timeToMeet(replies.slice(0, 4)) - timeToMeet(replies.slice(0, 5))) / draws;
      }

      expect(forecast.evaluate()).to.be.closeTo(latencyMs, 0.08 * latencyMs);
      expect(models[4].savingMs).to.be.closeTo(savingMs, 0.15 * savingMs);
    });
  }
});
