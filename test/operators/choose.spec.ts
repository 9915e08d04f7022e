import { expect } from 'chai';
import { choose, half } from '../../lib';
import { chosenIds, marbles, selection } from '../support/marbles';

describe('choose', () => {
  const cases = [
    ['takes the best', 2, { among: 'a b c d' }, 'a b'],
    ['rounds half up', half, { among: 'a b c d e' }, 'a b c'],
    ['takes all there are', Infinity, { among: 'a b' }, 'a b'],
    ['takes more than the count when the policy needs them', 1, { among: 'a b c d', rule: 'MAJORITY' }, 'a b c'],
    ['passes over a sibling for a peer that the policy needs', 2, { among: 'a a2 b b2', rule: 'ALL' }, 'a b'],
    ['fills up with the best of the rest', 3, { among: 'a a2 a3 b', rule: 'ALL' }, 'a a2 b'],
    ['follows a nested policy', 1, { among: 'b c d a', rule: 'AND(A, OR(C, AND(B, D)))' }, 'c a'],
    ["avoids a set that Fabric's greedy evaluation refuses", 1, { among: 'a b a2', rule: 'AND(OR(A, B), A)' }, 'a a2'],
  ];
  for (const [name, count, options, x] of cases) {
    it(
      name,
      marbles(({ cold, expectObservable }) => {
        expectObservable(cold('-s|', { s: selection(0, options) }).pipe(choose(count), chosenIds())).toBe('-x|', { x });
      }),
    );
  }

  it(
    'gives a count function the index, and unsubscribes with its subscriber',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('s-s-s', { s: selection(7) });
      const chosen = source.pipe(
        choose((_, index) => index + 1),
        chosenIds(),
      );

      expectObservable(chosen, '^--!').toBe('x-y', { x: 'a', y: 'a b' });
      expectSubscriptions(source.subscriptions).toBe('^--!');
    }),
  );

  it('refuses a count below 1 at once', () => {
    expect(() => choose(0)).to.throw(RangeError, 'at least 1, not 0');
    expect(() => choose(NaN)).to.throw(RangeError);
  });
});
