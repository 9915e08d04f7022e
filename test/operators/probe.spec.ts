import { probe } from '../../lib';
import { chosenIds, marbles, selection } from '../support/marbles';

const answered = { previous: 'answered' };

describe('probe', () => {
  const cases = [
    ['swaps the worst for an idle peer', 0, { chosen: 'a b' }, 'a c'],
    ['draws the probe at random', 0.9, { chosen: 'a b' }, 'a d'],
    ['passes over the peers of the previous request', 0, { chosen: 'a b', facts: { c: answered } }, 'a d'],
    [
      'does nothing when nobody is idle',
      0,
      { chosen: 'a b', facts: { c: answered, d: { previous: 'awaited' } } },
      'a b',
    ],
    ['keeps a worst peer that the policy needs', 0, { among: 'a a2 b a3', chosen: 'a a2 b', rule: 'ALL' }, 'a b a3'],
    ['swaps out the sibling when there is no spare', 0, { among: 'a b a2', chosen: 'a b', rule: 'ALL' }, 'b a2'],
    ['tries another probe when one cannot fit', 0, { among: 'a b c a2', chosen: 'a', rule: 'OR(A, AND(B, C))' }, 'a2'],
    ['does nothing when no probe fits', 0, { among: 'a b c', chosen: 'a', rule: 'OR(A, AND(B, C))' }, 'a'],
  ];
  for (const [name, draw, options, x] of cases) {
    it(
      name,
      marbles(({ cold, expectObservable }) => {
        const source = cold('-s|', { s: selection(0, options) });

        expectObservable(
          source.pipe(
            probe(() => draw),
            chosenIds(),
          ),
        ).toBe('-x|', { x });
      }),
    );
  }

  it(
    'unsubscribes with its subscriber',
    marbles(({ hot, expectObservable, expectSubscriptions }) => {
      const source = hot('----s', { s: selection(0) });

      expectObservable(source.pipe(probe(() => 0)), '^-!').toBe('');
      expectSubscriptions(source.subscriptions).toBe('^-!');
    }),
  );
});
