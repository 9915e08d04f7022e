import { expect } from 'chai';
import { map, range } from 'rxjs';
import { byDelay, byEligibleDelay, rank, seededRandom, shuffle } from '../../lib';
import { ids, marbles, selection } from '../support/marbles';

const order = () => map(({ candidates }) => ids(candidates));
const facts = { a: { delayMs: Infinity }, b: { delayMs: 9 }, c: { delayMs: 2, previous: 'awaited' }, d: {} };

function countOrders(operator, input) {
  const counts = new Map();
  range(6000)
    .pipe(
      map(() => input),
      operator,
      order(),
    )
    .subscribe((each) => counts.set(each, (counts.get(each) ?? 0) + 1));
  return counts;
}

describe('rank', () => {
  it(
    'sorts by delay, the unknown first, and unsubscribes with its subscriber',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-s---s', { s: selection(0, { facts }) });

      expectObservable(source.pipe(rank(byDelay, seededRandom(1)), order()), '^--!').toBe('-x', { x: 'd c b a' });
      expectSubscriptions(source.subscriptions).toBe('^--!');
    }),
  );

  it(
    "in OPEN's order puts awaited peers late and failed ones last",
    marbles(({ cold, expectObservable }) => {
      const source = cold('-s|', { s: selection(0, { facts }) });

      expectObservable(source.pipe(rank(byEligibleDelay, seededRandom(1)), order())).toBe('-x|', { x: 'd b c a' });
    }),
  );

  it(
    'sorts a long list too',
    marbles(({ cold, expectObservable }) => {
      const names = Array.from({ length: 40 }, (_, index) => `p${index}`);
      const delays = Object.fromEntries(names.map((name, index) => [name, { delayMs: 40 - index }]));
      const source = cold('s|', { s: selection(0, { among: names.join(' '), facts: delays }) });

      expectObservable(source.pipe(rank(byDelay, seededRandom(1)), order())).toBe('x|', {
        x: names.toReversed().join(' '),
      });
    }),
  );

  it('breaks ties evenly', () => {
    const tied = selection(0, { among: 'a b c', facts: { a: { delayMs: 1 }, b: { delayMs: 1 }, c: { delayMs: 0 } } });
    const counts = countOrders(rank(byDelay, seededRandom(1)), tied);

    expect([...counts.keys()]).to.have.members(['c a b', 'c b a']);
    expect(counts.get('c a b')).to.be.closeTo(3000, 150);
  });
});

describe('shuffle', () => {
  it(
    'reorders by its random source, and unsubscribes with its subscriber',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-s---s', { s: selection(0) });

      expectObservable(
        source.pipe(
          shuffle(() => 0),
          order(),
        ),
        '^--!',
      ).toBe('-x', { x: 'b c d a' });
      expectSubscriptions(source.subscriptions).toBe('^--!');
    }),
  );

  it('gives every order equally often', () => {
    const counts = countOrders(shuffle(seededRandom(2)), selection(0, { among: 'a b c' }));

    expect(counts.size).to.equal(6);
    counts.forEach((count) => expect(count).to.be.closeTo(1000, 100));
  });
});
