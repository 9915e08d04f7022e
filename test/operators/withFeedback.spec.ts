import { expect } from 'chai';
import { map, NEVER, of } from 'rxjs';
import { choose, endorse, withFeedback } from '../../lib';
import { brief, marbles, peers } from '../support/marbles';

const counting = (feedback$, handle = () => {}) =>
  withFeedback((listen) => {
    let heard = 0;
    listen(feedback$, () => handle(heard++));
    return map(() => String(heard));
  });

const fail = () => {
  throw 'error';
};

describe('withFeedback', () => {
  it(
    'keeps state for each subscription, and releases the feedback with it',
    marbles(({ hot, expectObservable, expectSubscriptions }) => {
      const feedback$ = hot('-f---f--');
      const counted$ = hot('  --s---s|').pipe(counting(feedback$));

      expectObservable(counted$).toBe('--1---2|');
      expectObservable(counted$, '---^').toBe('------1|');
      expectSubscriptions(feedback$.subscriptions).toBe(['^------!', '---^---!']);
    }),
  );

  it(
    'fails when the feedback or its handler does',
    marbles(({ hot, expectObservable }) => {
      expectObservable(NEVER.pipe(counting(hot('--#')))).toBe('--#');
      expectObservable(NEVER.pipe(counting(hot('--f'), fail))).toBe('--#');
    }),
  );

  it(
    'fails the stream of `endorse` when a handler throws',
    marbles(({ cold, expectObservable }) => {
      const strategy = ({ replies$ }) =>
        withFeedback((listen) => {
          listen(replies$, fail);
          return choose(1);
        });
      const options = { peers: peers('a'), strategy, transport: () => cold('--r', { r: { value: 1 } }) };

      expectObservable(cold('s', { s: { payload: 0 } }).pipe(endorse(options), brief())).toBe('--#');
    }),
  );

  it('gives strategies feedback that also works as ordinary Observables', () => {
    const heard = [];
    const strategy = ({ replies$ }) => {
      replies$.pipe(map(({ peer }) => peer.id)).subscribe((id) => heard.push(id));
      return choose(1);
    };
    of({ payload: 0 })
      .pipe(endorse({ peers: peers('a'), strategy, transport: () => of({ value: 1 }) }))
      .subscribe();

    expect(heard).to.deep.equal(['a']);
  });
});
