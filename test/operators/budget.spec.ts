import { expect } from 'chai';
import { map, Subject, tap } from 'rxjs';
import { budget } from '../../lib';
import { context, failed, marbles, peers, selection } from '../support/marbles';

const EIGHT = 'a b c d e f g h';

/** Each request spends its whole allowance. `h` marks a hedge to three peers, and `o` an overloaded peer. */
const check = (perRequest, events, expected, chosen = 'a') =>
  marbles(({ hot, expectObservable, expectSubscriptions }) => {
    const source = hot(events.replace(/[ho]/g, '-'), { s: selection(0, { among: EIGHT, chosen }) });
    const replies$ = hot(events.replace(/[sh|]/g, '-'), { o: failed(0, 'a', 'overloaded') });
    const asked$ = new Subject();
    hot(events.replace(/[so|]/g, '-')).subscribe(() => asked$.next(selection(0, { chosen: 'b c d' })));
    const spend = tap(({ allowance }) => asked$.next({ chosen: peers(EIGHT).slice(0, allowance) }));
    const allowances = map(({ allowance }) => String(allowance));

    expectObservable(source.pipe(budget({ asked$, replies$ }, perRequest), spend, allowances)).toBe(expected);
    expectSubscriptions(replies$.subscriptions).toBe(`^${'-'.repeat(events.length - 2)}!`);
  });

describe('budget', () => {
  it('allows the budget to each request', check(3, 'sss|', '333|'));
  it('carries fractions over', check(2.5, 'ssssss|', '232323|'));
  it('pays for a hedge with later spares', check(3, 'shsss|', '3-123|'));
  it('sheds spares when a peer is overloaded', check(3, 'sosss|', '3-113|'));
  it('always allows the peers already chosen', check(1, 'shss|', '2-22|', 'a b'));
  it(
    'takes the budget from a function',
    check((_, index) => index + 2, 'sss|', '234|'),
  );

  it(
    'saves nothing up',
    marbles(({ cold, expectObservable }) => {
      const source = cold('ssss|', { s: selection(0, { among: EIGHT, chosen: 'a' }) });
      const allowances = map(({ allowance }) => String(allowance));

      expectObservable(source.pipe(budget(context(), 3), allowances)).toBe('3333|');
    }),
  );

  it('refuses a budget below 1', () => {
    expect(() => budget(context(), 0.5)).to.throw(RangeError, 'not 0.5');
    expect(() => budget(context(), NaN)).to.throw(RangeError);
  });
});
