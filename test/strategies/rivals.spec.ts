import { expect } from 'chai';
import { map, NEVER, range } from 'rxjs';
import { all, dslm, endorse, gateway, peakEwma, rnd, rndHalf, rndLoad, satisfies, strategyNamed } from '../../lib';
import { brief, chosenIds, context, marbles, peers, policy, replied, selection } from '../support/marbles';
import { results } from '../support/simulation';

const EIGHT = 'a b c d e f g h';

function choices(strategy, options, count = 2000) {
  const chosen = [];
  range(0, count)
    .pipe(
      map((id) => selection(id, options)),
      strategy(context()),
    )
    .subscribe((each) => chosen.push(each.chosen));
  return chosen;
}

const sizes = (sets) => [...new Set(sets.map(({ length }) => length))].sort();

describe('RND', () => {
  it('asks the given number, and every peer equally often', () => {
    const sets = choices(rnd(2), { among: EIGHT });

    expect(sizes(sets)).to.deep.equal([2]);
    for (const peer of peers(EIGHT)) expect(sets.filter((set) => set.includes(peer)).length).to.be.closeTo(500, 70);
  });

  it('rounds half up', () => expect(sizes(choices(rndHalf, { among: 'a b c d e' }))).to.deep.equal([3]));

  it('asks Q / (2 load) on average', () => {
    const sets = choices(rndLoad(0.9), { among: EIGHT });

    expect(sizes(sets)).to.deep.equal([4, 5]);
    expect(sets.flat().length / sets.length).to.be.closeTo(8 / 1.8, 0.04);
  });

  it('keeps between one peer and all', () => {
    expect(sizes(choices(rndLoad(0.1), { among: EIGHT }))).to.deep.equal([8]);
    expect(sizes(choices(rndLoad(99), { among: EIGHT }))).to.deep.equal([1]);
  });

  it('refuses a count or load that makes no sense', () => {
    expect(() => rnd(1.5)).to.throw(RangeError, 'not 1.5');
    expect(() => rndLoad(0)).to.throw(RangeError, 'not 0');
  });
});

describe('every strategy that asks at once', () => {
  for (const [name, strategy] of Object.entries({ rnd: rnd(1), rndHalf, rndLoad: rndLoad(9), dslm, all })) {
    it(`${name} asks a set that meets k-out-of-Q and nested policies`, () => {
      for (const rule of ['OutOf(3, A, B, C, D)', 'AND(A, OR(B, AND(C, D)))']) {
        const sets = choices(strategy, { among: 'a a2 b c c2 d', rule }, 100);

        expect(sets.filter((set) => satisfies(policy(rule), set))).to.have.length(100);
      }
    });
  }
});

describe('DSLM', () => {
  // With this random source the shuffle changes nothing, so a and b are the half drawn.
  const random = () => 0.999;

  it(
    'asks the one of the half drawn that has the shortest queue, weighted by its delay',
    marbles(({ hot, expectObservable, expectSubscriptions }) => {
      const [a, b] = ['a', 'b'].map((chosen) => selection(0, { chosen }));
      const source = hot('  s-s-----s|', { s: selection(0) });
      const asked$ = hot('  -a-abb----', { a, b });
      const replies$ = hot('------rq--', { r: replied(0, 'a', 4), q: replied(0, 'b', 100) });

      expectObservable(source.pipe(dslm(context({ asked$, replies$, random })), chosenIds())).toBe('a-b-----a|');
      expectSubscriptions(replies$.subscriptions).toBe(['^--------!', '^--------!']);
    }),
  );
});

describe('gateway', () => {
  const check = (script, expected, x) =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const calls = Object.fromEntries(Object.entries(script).map(([id, [answer]]) => [id, cold(answer, { r: {} })]));
      const options = {
        peers: peers('a a2 b'),
        policy: policy('AND(A, B)'),
        strategy: gateway('B'),
        transport: ({ id }) => calls[id],
        random: () => 0.999,
        timeoutMs: 5,
      };

      expectObservable(cold('s', { s: { payload: 0 } }).pipe(endorse(options), brief())).toBe(expected, { x });
      for (const [id, [, called]] of Object.entries(script)) {
        expectSubscriptions(calls[id].subscriptions).toBe(called ?? []);
      }
    });

  it(
    'asks its own organisation, and only then the rest',
    check({ b: ['--r', '^-!'], a: ['-r', '--^!'], a2: ['r'] }, '---x', '0: b a'),
  );

  it(
    'tries a sibling only after the timeout',
    check({ b: ['-r', '^!'], a: ['-', '-^----!'], a2: ['-r', '------^!'] }, '-------x', '0: b a2'),
  );
});

describe('peak-ewma', () => {
  it(
    'takes the lighter of two, and remembers a peak',
    marbles(({ hot, scheduler, expectObservable }) => {
      const source = hot('  --s-s-s', { s: selection(0, { among: 'a b' }) });
      const replies$ = hot('ab-p-a-', { a: replied(0, 'a', 5), b: replied(0, 'b', 9), p: replied(0, 'a', 50) });

      expectObservable(source.pipe(peakEwma(context({ replies$, scheduler })), chosenIds())).toBe('--a-b-b');
    }),
  );

  it(
    'sends a hedge when the reply is later than 95 in 100 have been',
    marbles(({ cold, expectObservable }) => {
      let stalled;
      const transport = ({ id }, { payload }) => {
        if (payload === 'stall') stalled ??= id;
        return id === stalled ? NEVER : cold('--r', { r: {} });
      };
      const requests$ = cold(`${'s---'.repeat(20)}t`, { s: { payload: 'ok' }, t: { payload: 'stall' } });
      const options = { peers: peers('a b'), policy: 'ANY Endorsement', strategy: peakEwma, transport };
      const summary = map(({ latencyMs }) => String(latencyMs));

      expectObservable(requests$.pipe(endorse(options), summary)).toBe(`${'--2-'.repeat(20)}----4`);
    }),
  );

  it('keeps its hedges to about a twentieth when the peers are overloaded', async () => {
    const [{ requestsPerTransaction }] = await results({ network: 's1', load: 10, transactions: 3000 }, 'peak-ewma');

    expect(requestsPerTransaction).to.be.within(1.01, 1.12);
  });
});

describe('strategyNamed', () => {
  it('takes any letter case and separator', () => {
    expect(strategyNamed(' RND_Half ')).to.equal(rndHalf);
    expect(strategyNamed('Peak EWMA')).to.equal(peakEwma);
    expect(sizes(choices(strategyNamed('RND 3'), { among: EIGHT }, 5))).to.deep.equal([3]);
  });

  it('lists the names when it knows none', () => {
    for (const name of ['opne', 'rnd-0', 'adaptive-0.5', 'constructor']) {
      expect(() => strategyNamed(name)).to.throw(RangeError, `"${name}": use adaptive, open`);
    }
  });
});
