import { NEVER } from 'rxjs';
import { explore } from '../../lib';
import { chosenIds, marbles, selection } from '../support/marbles';

const at = (delayMs, usualMs = delayMs) => ({ delayMs, usualMs });
const facts = { a: at(10), b: at(10), c: at(40), d: at(20) };

describe('explore', () => {
  const cases = [
    ['waits for the twelfth request', 11, { chosen: 'a b' }, 'a b'],
    ['adds the idle peer that is usually fastest', 12, { chosen: 'a b' }, 'a b d'],
    ['prefers a peer in trouble', 12, { chosen: 'a b', facts: { ...facts, c: at(Infinity, 40) } }, 'a b c'],
    ['passes over a peer that owes a reply', 12, { chosen: 'a b', facts: { ...facts, d: { pending: 1 } } }, 'a b c'],
    ['takes the place of a spare when the allowance is spent', 12, { chosen: 'a b', allowance: 2 }, 'a d'],
    ['is slower to take the place of a needed peer', 48, { chosen: 'a', allowance: 1 }, 'b'],
    ['and slower still for a slow peer', 48, { among: 'a c', chosen: 'a', allowance: 1 }, 'a'],
    ['but does so in the end', 192, { among: 'a c', chosen: 'a', allowance: 1 }, 'c'],
    [
      'reaches another branch of the policy',
      192,
      { chosen: 'a b', allowance: 2, rule: 'OR(AND(A, B), AND(C, D))' },
      'd c',
    ],
    [
      'never leaves the policy short',
      999,
      { among: 'a b c', chosen: 'a', allowance: 1, rule: 'OR(A, AND(B, C))' },
      'a',
    ],
  ];
  for (const [name, id, options, x] of cases) {
    it(
      name,
      marbles(({ cold, expectObservable }) => {
        const source = cold('-s|', { s: selection(id, { facts, ...options }) });

        expectObservable(source.pipe(explore({ asked$: NEVER }), chosenIds())).toBe('-x|', { x });
      }),
    );
  }

  it(
    'soon tries a failed peer in the place of a needed one, then at doubling intervals, and afresh after a recovery',
    marbles(({ hot, expectObservable }) => {
      const options = { among: 'a b', chosen: 'a', allowance: 1 };
      const failed = (id) => selection(id, { ...options, facts: { ...facts, b: at(Infinity, 10) } });
      const [p, q, r, t] = [48, 132, 144, 192].map(failed);
      const source = hot('p-q-r-s-t', { p, q, r, s: selection(156, { ...options, facts }), t });
      const asked$ = hot('-p---r---', { p: selection(48, { chosen: 'b' }), r: selection(144, { chosen: 'b' }) });

      expectObservable(source.pipe(explore({ asked$ }), chosenIds())).toBe('b-a-b-a-b');
    }),
  );

  it(
    'rests between probes, takes peers in turn, and unsubscribes with its subscriber',
    marbles(({ hot, expectObservable, expectSubscriptions }) => {
      const [r, s, t] = [12, 13, 24].map((id) => selection(id, { facts, chosen: 'a b' }));
      const source = hot('r-s-t---', { r, s, t });
      const asked$ = hot('-a------', { a: selection(12, { chosen: 'a b d' }) });

      expectObservable(source.pipe(explore({ asked$ }), chosenIds()), '^-----!').toBe('x-y-z', {
        x: 'a b d',
        y: 'a b',
        z: 'a b c',
      });
      expectSubscriptions(source.subscriptions).toBe('^-----!');
      expectSubscriptions(asked$.subscriptions).toBe('^-----!');
    }),
  );
});
