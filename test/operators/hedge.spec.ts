import { expect } from 'chai';
import { map, NEVER, of, pipe, take, timer } from 'rxjs';
import { choose, endorse, hedge } from '../../lib';
import { VirtualScheduler } from '../../lib/sim';
import { brief, chosenIds, context, marbles, peers, policy, replied, selection } from '../support/marbles';

const reply = { r: { value: 'signed' }, o: { value: 'odd', digest: 'odd' } };

/** Endorses one request. Each peer has its reply's marbles, and those of when it is to be called. */
const check = ({ rule = 'ANY', count = 1, overdueAfterMs = 3, unsubscribe }, script, expected, x) =>
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const ids = Object.keys(script).join(' ');
    const calls = Object.fromEntries(Object.entries(script).map(([id, [answer]]) => [id, cold(answer, reply)]));
    const strategy = (given) => pipe(choose(count), hedge(given, { overdueAfterMs }));
    const options = { peers: peers(ids), policy: policy(rule, ids), strategy, transport: ({ id }) => calls[id] };

    expectObservable(of({ payload: 0 }).pipe(endorse(options), brief()), unsubscribe).toBe(expected, { x });
    for (const [id, [, called]] of Object.entries(script)) {
      expectSubscriptions(calls[id].subscriptions).toBe(called ?? []);
    }
  });

describe('hedge', () => {
  it('asks nobody else when the reply is in time', check({}, { a: ['--r', '^-!'], b: ['r'] }, '--(x|)', '0: a'));

  it(
    'asks the next peer when a reply is overdue',
    check({}, { a: ['-', '^---!'], b: ['-r', '---^!'] }, '----(x|)', '0: b'),
  );

  it(
    'still takes the overdue reply if it comes first',
    check({}, { a: ['----r', '^---!'], b: ['---r', '---^!'] }, '----(x|)', '0: a'),
  );

  it(
    'hedges an overdue hedge',
    check({}, { a: ['-', '^------!'], b: ['-', '---^---!'], c: ['-r', '------^!'] }, '-------(x|)', '0: c'),
  );

  it(
    'passes over a peer that has left, for one that has joined',
    marbles(({ hot, cold, expectObservable, expectSubscriptions }) => {
      const peers$ = hot('p-q', { p: peers('a a2'), q: peers('a a3') });
      const calls = { a: cold('-'), a2: cold('r', reply), a3: cold('-r', reply) };
      const strategy = (given) => pipe(choose(1), hedge(given, { overdueAfterMs: 3 }));

      const outcomes = of({ payload: 0 }).pipe(
        endorse({ peers: peers$, strategy, transport: ({ id }) => calls[id] }),
        brief(),
      );
      expectObservable(outcomes).toBe('----(x|)', { x: '0: a3' });
      expectSubscriptions(calls.a2.subscriptions).toBe([]);
    }),
  );

  it(
    'asks only for what the policy lacks',
    check(
      { rule: 'ALL' },
      { a: ['-r', '^!'], b: ['-', '^---!'], a2: ['r'], b2: ['-r', '---^!'] },
      '----(x|)',
      '0: a b2',
    ),
  );

  it(
    'waits while a spare that is not overdue would do',
    check(
      { count: 2, overdueAfterMs: ({ peer }) => (peer.id === 'a' ? 2 : 5) },
      { a: ['-', '^-----!'], b: ['-', '^-----!'], c: ['-r', '-----^!'] },
      '------(x|)',
      '0: c',
    ),
  );

  it(
    'hedges the calls it can while one that nobody can make up for is overdue too',
    check(
      { rule: 'ALL' },
      { a: ['------r', '^-----!'], b: ['-', '^-----!'], b2: ['-r', '---^!'] },
      '------(x|)',
      '0: b2 a',
    ),
  );

  it(
    'hedges at once when an odd reply leaves only an overdue call',
    check(
      { rule: 'MAJORITY', count: 3, overdueAfterMs: ({ peer }) => (peer.id === 'a' ? 2 : 9) },
      { a: ['-', '^----!'], b: ['-r', '^!'], c: ['----o', '^---!'], a2: ['-r', '----^!'] },
      '-----(x|)',
      '0: b a2',
    ),
  );

  it(
    'leaves a failed peer to the quorum',
    check({}, { a: ['-#', '^!'], b: ['--r', '-^-!'], c: ['r'] }, '---(x|)', '0: b'),
  );

  it(
    'never hedges a call with no deadline',
    check({ overdueAfterMs: Infinity }, { a: ['1s r', '^ 999ms !'], b: ['r'] }, '1s (x|)', '0: a'),
  );

  it('stops its timers when unsubscribed', check({ unsubscribe: '^-!' }, { a: ['-', '^-!'], b: ['r'] }, ''));

  it(
    'works without endorse, from the calls and answers that it hears of',
    marbles(({ hot, expectObservable, scheduler }) => {
      const s = selection(0, { among: 'a b a2 b2', chosen: 'a b', rule: 'ALL' });
      const source = hot('   s|', { s });
      const asked$ = hot('   -s', { s });
      const replies$ = hot(' --a', { a: replied(0, 'a') });
      const outcomes$ = hot('------o', { o: { id: 0 } });
      const expected = '     s---h-|';

      const hedged = hedge(context({ asked$, replies$, outcomes$, scheduler }), { overdueAfterMs: 3 });
      expectObservable(source.pipe(hedged, chosenIds())).toBe(expected, { s: 'a b', h: 'b2' });
    }),
  );

  it('refuses a negative time', () => {
    expect(() => hedge(context(), { overdueAfterMs: -1 })).to.throw(RangeError, 'overdueAfterMs');
  });

  describe('with a budget', () => {
    /** Asks `a`, and `b` if that is overdue after 10 ms. A peer with no delay is silent. */
    function run(budget, delaysMs, { count = 1000, everyMs = 1 } = {}) {
      const scheduler = new VirtualScheduler();
      const [outcomes, held] = [[], []];
      const onHedgeHeld = ({ payload }) => held.push(payload);
      const strategy = (given) => pipe(choose(1), hedge(given, { overdueAfterMs: 10, budget }));
      const transport = ({ id }, { payload }) => {
        const delayMs = delaysMs(payload)[id];
        return delayMs === undefined ? NEVER : timer(delayMs, scheduler).pipe(map(() => ({ value: id })));
      };
      timer(0, everyMs, scheduler)
        .pipe(
          take(count),
          map((payload) => ({ payload })),
          endorse({ peers: peers('a b'), policy: 'ANY Endorsement', strategy, transport, scheduler, onHedgeHeld }),
        )
        .subscribe((outcome) => (outcomes[outcome.id] = outcome));
      scheduler.flush();
      return {
        held,
        hedges: outcomes.filter(({ asked }) => asked > 1).length,
        latencies: outcomes.map((o) => o.latencyMs),
      };
    }
    const slowEverywhere = () => ({ a: 100, b: 100 });

    it('tells once of each hedge that it holds back', () => {
      expect(run(0, slowEverywhere, { count: 7 }).held).to.deep.equal([4, 5, 6]);
      expect(run(undefined, slowEverywhere, { count: 7 }).held).to.deep.equal([]);
    });

    it('adds about that share of calls when every reply is overdue', () => {
      expect(run(undefined, slowEverywhere).hedges).to.equal(1000);
      expect(run(0.05, slowEverywhere).hedges).to.be.within(45, 60);
      expect(run(0, slowEverywhere).hedges).to.be.below(10);
    });

    it('saves little up for a bad time', () => {
      expect(run(0.05, (at) => (at < 980 ? { a: 1 } : slowEverywhere())).hedges).to.be.within(1, 10);
    });

    it('charges nothing for hedges that win in time', () => {
      const { latencies } = run(0.01, () => ({ b: 2 }));

      expect(new Set(latencies)).to.deep.equal(new Set([12]));
    });

    it('soon reaches every request that a hung peer holds at once', () => {
      const { latencies } = run(0.01, () => ({ b: 2 }), { count: 40, everyMs: 0 });

      expect(Math.max(...latencies)).to.be.below(40);
    });

    it('makes a hedge wait, but does not refuse it, when it is spent', () => {
      const { latencies } = run(0, (at) => (at < 50 ? slowEverywhere() : { b: 2 }), { count: 51, everyMs: 200 });

      expect(latencies[50]).to.be.within(100, 500);
    });

    it('refuses one below 0', () => {
      expect(() => hedge(context(), { overdueAfterMs: 1, budget: -1 })).to.throw(RangeError, 'not -1');
      expect(() => hedge(context(), { overdueAfterMs: 1, budget: NaN })).to.throw(RangeError, 'budget');
    });
  });
});
