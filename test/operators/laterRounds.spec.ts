import { expect } from 'chai';
import { map, of, pipe } from 'rxjs';
import {
  addSpares,
  budget,
  byDelay,
  choose,
  delayHistory,
  explore,
  forecast,
  hedge,
  probe,
  rank,
  shuffle,
  strategyNamed,
  strategyNames,
  trackPending,
} from '../../lib';
import { VirtualScheduler } from '../../lib/sim';
import { expectMarbles } from '../../lib/testing';
import { context, marbles, selection } from '../support/marbles';

const operators = {
  addSpares,
  budget: (given) => budget(given, 2.5),
  choose: () => choose((_, index) => index + 1),
  delayHistory,
  explore,
  forecast,
  probe: ({ random }) => probe(random),
  rank: ({ random }) => rank(byDelay, random),
  shuffle: ({ random }) => shuffle(random),
  trackPending,
  ...Object.fromEntries(strategyNames.map((name) => [`the strategy ${name}`, strategyNamed(name, { load: 0.5 })])),
};

describe('a selection of a later round', () => {
  const firsts = [20, 21, 22].map((id) => selection(id, { chosen: 'a' }));
  const later = ['hedge', 'top-up'].map((round) => selection(19, { chosen: 'd', round }));

  function through(operator, selections) {
    const emitted = [];
    of(...selections)
      .pipe(operator(context({ scheduler: new VirtualScheduler() })))
      .subscribe((each) => emitted.push(each))
      .unsubscribe();
    return emitted;
  }

  for (const [name, operator] of Object.entries(operators)) {
    it(`passes ${name} untouched, and changes nothing for other requests`, () => {
      const [first, second, third] = firsts;
      const emitted = through(operator, [later[0], first, later[1], second, third]);

      expect(emitted.filter(({ round }) => round !== 'first')).to.have.ordered.members(later);
      expect(emitted.filter(({ round }) => round === 'first')).to.deep.equal(through(operator, firsts));
    });
  }

  it('keeps its peers through a choose after the hedge', () => {
    expectMarbles((given) => pipe(choose(2), hedge(given, { overdueAfterMs: 3 }), choose(2)), {
      peers: { a: '-', b: '-', c: '-r', d: '-r' },
      requests: '  s----|',
      calls: { c: '---s', d: '' },
      outcomes: '  ----c|',
    });
  });

  it(
    'earns nothing from a budget',
    marbles(({ hot, expectObservable }) => {
      const values = { s: selection(0), h: selection(0, { round: 'hedge' }), t: selection(1) };
      const source = hot(' s--h-t|', values);
      const asked$ = hot(' -s--h', { s: selection(0, { chosen: 'a b' }), h: selection(0, { chosen: 'c' }) });
      const expected = '   2--u-1|';

      const allowances = source.pipe(
        budget(context({ asked$ }), 2),
        map(({ allowance }) => allowance),
      );
      expectObservable(allowances).toBe(expected, { 2: 2, u: undefined, 1: 1 });
    }),
  );
});
