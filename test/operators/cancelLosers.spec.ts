import { expect } from 'chai';
import { defer, finalize, map, mergeMap, NEVER, of, pipe, range, tap, timer } from 'rxjs';
import { all, choose, endorse, forecast, hedge, seededRandom, strategyNamed, strategyNames } from '../../lib';
import { VirtualScheduler } from '../../lib/sim/virtualScheduler';
import { brief, marbles, peers } from '../support/marbles';

const reply = { r: { value: 1 } };

describe('cancelLosers', () => {
  for (const cancelLosers of [true, false]) {
    it(
      `${cancelLosers ? 'unsubscribes from' : 'when off, leaves'} the calls that lost, hedges too`,
      marbles(({ cold, expectObservable, expectSubscriptions, scheduler }) => {
        const calls = { a: cold('-'), b: cold('----r', reply), c: cold('-') };
        const strategy = (context) => pipe(choose(2), hedge(context, { overdueAfterMs: 2 }));
        const transport = ({ id }) => calls[id];
        const outcomes$ = cold('s--------|', { s: { payload: 1 } }).pipe(
          endorse({ peers: peers('a b c'), policy: 1, strategy, transport, scheduler, cancelLosers }),
          brief(),
        );
        expectObservable(outcomes$).toBe('----y----|', { y: '0: b' });
        expectSubscriptions(calls.a.subscriptions).toBe(cancelLosers ? '^---!' : '^--------!');
        expectSubscriptions(calls.c.subscriptions).toBe(cancelLosers ? '--^-!' : '--^------!');
      }),
    );
  }

  it(
    "unsubscribes from an aborted request's calls, and from no other's",
    marbles(({ cold, expectObservable, expectSubscriptions, scheduler }) => {
      const [call, controller] = [cold('-----r', reply), new AbortController()];
      scheduler.schedule(() => controller.abort(), 3);
      const outcomes$ = cold('st------|', { s: { payload: 1, signal: controller.signal }, t: { payload: 2 } }).pipe(
        endorse({ peers: peers('a'), transport: () => call, strategy: all, scheduler, cancelLosers: true }),
        brief(),
      );
      expectObservable(outcomes$).toBe('---n--y-|', { n: '0: cancelled', y: '1: a' });
      expectSubscriptions(call.subscriptions).toBe(['^--!', '-^----!']);
    }),
  );

  it('gives each call one answer, and starts none for a request that has ended', () => {
    const [called, answers, controller] = [[], [], new AbortController()];
    const transport = ({ id }) => (called.push(id), id === 'b' ? of({ value: 1 }) : NEVER);
    const next = ({ type, id, peer, cancelled }) =>
      type === 'asked' ? id === 1 && controller.abort() : answers.push(`${id} ${peer.id} ${cancelled ?? type}`);
    of({ payload: 1 }, { payload: 2, signal: controller.signal })
      .pipe(
        endorse({ peers: peers('a b c'), policy: 1, transport, strategy: all, observer: { next }, cancelLosers: true }),
      )
      .subscribe();
    expect(called).to.eql(['a', 'b']);
    expect(answers).to.eql(['0 b replied', '0 a true', '0 c true', '1 a true', '1 b true', '1 c true']);
  });

  /** Sends a request every 100 ms to five servers, of which `policy` must answer. */
  function run(strategy, delayOf, options) {
    const [scheduler, random] = [new VirtualScheduler(), seededRandom(5)];
    const [outcomes, calls] = [[], { running: 0, mostLeft: 0 }];
    const transport = ({ id }) =>
      defer(() => {
        const ms = delayOf(id, scheduler.now(), -Math.log(1 - random()));
        calls.running++;
        return (ms === Infinity ? NEVER : timer(ms, scheduler)).pipe(
          map((value) => ({ value })),
          finalize(() => calls.running--),
        );
      });
    const endorse$ = endorse({ peers: peers('a b c d e'), strategy, transport, scheduler, random, ...options });
    const requests$ = range(2000).pipe(
      mergeMap((index) => timer(100 * index, scheduler)),
      map((payload) => ({ payload })),
    );
    requests$.pipe(endorse$).subscribe((outcome) => {
      outcomes.push(outcome);
      calls.mostLeft = Math.max(calls.mostLeft, calls.running);
    });
    scheduler.flush();
    const meanOf = (field) => outcomes.reduce((sum, outcome) => sum + outcome[field], 0) / outcomes.length;
    return { meanMs: meanOf('latencyMs'), asked: meanOf('asked'), mostLeft: calls.mostLeft };
  }

  it('leaves the forecast of a peer true, though only its quicker replies are seen', () => {
    const forecasts = [];
    const noted = tap(({ candidates }) => forecasts.push(candidates[0].usualMs));
    run(
      (context) => pipe(forecast(context), noted, choose(5)),
      (_id, _now, draw) => 4 + 10 * draw,
      { policy: 2, cancelLosers: true },
    );
    // The replies that arrive average 7.3 ms.
    expect(forecasts.at(-1)).to.be.closeTo(14, 1.5);
  });

  const networks = {
    'equal servers': (_id, _now, draw) => 2 + 3 * draw,
    'a slow server and a hung one': (id, _now, draw) => ({ a: 80, c: Infinity })[id] ?? 2 + 3 * draw,
    'the best server hanging for a while': (id, now, draw) =>
      id !== 'a' ? 8 + 4 * draw : now > 50_000 && now < 100_000 ? Infinity : 1 + draw,
    'steady servers that differ a little': (id) => 10 + 'abcde'.indexOf(id),
  };
  for (const [name, delayOf] of Object.entries(networks)) {
    for (const policy of [1, 3]) {
      it(`costs the default strategy little with ${name}, of which ${policy} must answer`, () => {
        const [on, off] = [true, false].map((cancelLosers) => run(undefined, delayOf, { policy, cancelLosers }));
        expect(on.meanMs / off.meanMs).to.be.below(1.1);
        expect(on.asked / off.asked).to.be.below(1.2);
        expect(on.mostLeft).to.equal(0);
      });
    }
  }

  it('makes no built-in strategy take a loser for a failed peer', () => {
    const delayOf = (id, _now, draw) => (id === 'a' ? 40 : 2) + 3 * draw;
    for (const name of strategyNames) {
      const [on, off] = [true, false].map((cancelLosers) =>
        run(strategyNamed(name, { load: 0.5 }), delayOf, { policy: 2, cancelLosers }),
      );
      expect(on.meanMs / off.meanMs, name).to.be.below(1.15);
    }
  });
});
