import { deepStrictEqual } from 'node:assert';
import { asyncScheduler, map, merge, mergeMap, repeat, Subject, timer } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import { Clock } from '../../../lib/fabric/clock';
import { Patience } from '../../../lib/fabric/gateway/patience';

/** With a limit of 4 ms. `x` is a hedge, and `h` one that is held back. */
function expectHedges(marbles: string, { count = 1, overrule = undefined, answers = [], isSaturated = false }) {
  new TestScheduler(deepStrictEqual).run(({ expectObservable }) => {
    const patience = new Patience(Object.assign(new Clock(asyncScheduler), { isSaturated: () => isSaturated }));
    const held$ = new Subject();
    const hedges$ = patience.overdue({ limitMs: 4, onHeld: () => held$.next('h'), overrule }).pipe(
      repeat(count),
      map(() => 'x'),
    );
    const answers$ = merge(
      ...answers.map(([since, at]) => timer(at).pipe(mergeMap(() => (patience.answered(since, 4, 0), [])))),
    );
    expectObservable(merge(held$, hedges$, answers$), '^ 99ms !').toBe(marbles);
  });
}

describe('patience with calls to the Gateway', () => {
  it('hedges a call once, at its limit', () => expectHedges('----x', {}));

  it('spends its savings, and then waits up to four limits for each hedge', () =>
    expectHedges('----x---x---x---x---h---x---h 11ms x---h 11ms x', { count: 7 }));

  it('holds a hedge back while slow answers keep coming', () =>
    expectHedges('----h---x', {
      answers: [
        [-9, 3],
        [-9, 5],
      ],
    }));

  it('hedges in spite of that once a later call has been answered promptly', () =>
    expectHedges('----x', {
      answers: [
        [-9, 3],
        [1, 2],
      ],
    }));

  it('is not moved by a prompt answer to an earlier call', () =>
    expectHedges('----h-x', {
      answers: [
        [-1, 1],
        [-9, 3],
      ],
    }));

  it('hedges only a call that is stuck while this process is saturated', () => {
    expectHedges('----h', { isSaturated: true });
    expectHedges('----x', { isSaturated: true, answers: [[1, 2]] });
  });

  it('can be overruled either way', () => {
    expectHedges('--x', { overrule: () => true });
    expectHedges('----h', { overrule: () => false });
  });
});
