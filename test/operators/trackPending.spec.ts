import { expect } from 'chai';
import { map, of } from 'rxjs';
import { trackPending } from '../../lib';
import { context, failed, marbles, replied, selection } from '../support/marbles';

const field = (name) => map(({ candidates }) => candidates.map((candidate) => candidate[name]).join(' '));
const three = { among: 'a b c' };
const selections = { 0: selection(0, three), 1: selection(1, three), 2: selection(2, three), 3: selection(3, three) };
const sent = { 0: selection(0, { chosen: 'a b' }), 1: selection(1, { chosen: 'a' }) };

describe('trackPending', () => {
  it('keeps what other operators know of a candidate', () => {
    const marked = [];
    of(selection(0, { among: 'a', facts: { a: { spreadMs: 3, own: true } } }))
      .pipe(trackPending(context()))
      .subscribe(({ candidates }) => marked.push(...candidates));
    expect(marked[0]).to.include({ spreadMs: 3, own: true });
  });

  it(
    'keeps a forecast',
    marbles(({ cold, expectObservable }) => {
      const source = cold('s', { s: selection(0, { facts: { a: { delayMs: 5, spreadMs: 3, usualMs: 4 } } }) });
      const spread = map(({ candidates }) => String(candidates[0].spreadMs));

      expectObservable(source.pipe(trackPending({ asked$: cold('-'), replies$: cold('-') }), spread)).toBe('3');
    }),
  );

  it(
    'counts unanswered calls, which a failure ends as a reply does',
    marbles(({ hot, expectObservable }) => {
      const source = hot('  0--1--2----3|', selections);
      const asked$ = hot('  -0--1--------', sent);
      const replies$ = hot('--------ab---', { a: replied(0, 'a'), b: failed(0, 'b') });
      const expected = '    w--x--y----z|';

      expectObservable(source.pipe(trackPending(context({ asked$, replies$ })), field('pending'))).toBe(expected, {
        w: '0 0 0',
        x: '1 1 0',
        y: '2 1 0',
        z: '1 0 0',
      });
    }),
  );

  it(
    'tells the part of each peer in the previous request alone',
    marbles(({ hot, expectObservable }) => {
      const source = hot('  0---1---2|', selections);
      const asked$ = hot('  -0---1----', sent);
      const replies$ = hot('--a-------', { a: replied(0, 'a') });
      const expected = '    x---y---z|';

      expectObservable(source.pipe(trackPending(context({ asked$, replies$ })), field('previous'))).toBe(expected, {
        x: 'unasked unasked unasked',
        y: 'answered awaited unasked',
        z: 'awaited unasked unasked',
      });
    }),
  );

  it(
    'keeps state for each subscription',
    marbles(({ hot, expectObservable }) => {
      const source = hot('0---1', selections);
      const asked$ = hot('-0---', sent);
      const tracked = source.pipe(trackPending(context({ asked$ })), field('pending'));

      expectObservable(tracked, '^----').toBe('x---y', { x: '0 0 0', y: '1 1 0' });
      expectObservable(tracked, '--^--').toBe('----x', { x: '0 0 0' });
    }),
  );

  it(
    'releases its source and its feedback when unsubscribed',
    marbles(({ hot, expectObservable, expectSubscriptions }) => {
      const inputs = [hot('-'), hot('-'), hot('-')];
      const [source, asked$, replies$] = inputs;

      expectObservable(source.pipe(trackPending({ asked$, replies$ })), '^--!').toBe('');
      inputs.forEach((input) => expectSubscriptions(input.subscriptions).toBe('^--!'));
    }),
  );

  it(
    'fails when its feedback does',
    marbles(({ hot, expectObservable, expectSubscriptions }) => {
      const source = hot('  ----');
      const replies$ = hot('--#');

      expectObservable(source.pipe(trackPending(context({ replies$ })))).toBe('--#');
      expectSubscriptions(source.subscriptions).toBe('^-!');
    }),
  );
});
