import { expect } from 'chai';
import { EMPTY, map, of } from 'rxjs';
import { PeerError, replicate } from '../../lib';
import { marbles, selection } from '../support/marbles';

const reply = { r: { value: 'signed' } };
const toBoth = { s: selection(0, { chosen: 'a b' }) };
const story = () =>
  map((event) =>
    event.type === 'asked'
      ? `asked ${event.id}`
      : `${event.peer.id} ${event.error?.kind ?? 'replied'} ${event.delayMs}`,
  );

describe('replicate', () => {
  it(
    'calls each chosen peer, takes its first reply, and completes after the last',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-s|', toBoth);
      const a = cold('      -----r', reply);
      const b = cold('      --r-r|', reply);
      const expected = '   -s-b--(a|)';

      const events = source.pipe(replicate({ transport: ({ id }) => ({ a, b })[id] }), story());
      expectObservable(events).toBe(expected, { s: 'asked 0', b: 'b replied 2', a: 'a replied 5' });
      expectSubscriptions(a.subscriptions).toBe('-^----!');
      expectSubscriptions(b.subscriptions).toBe('-^-!');
    }),
  );

  it(
    "turns a peer's error into an event, and keeps its kind",
    marbles(({ cold, expectObservable }) => {
      const source = cold('s----|', toBoth);
      const a = cold('     -#', {}, new Error('refused'));
      const b = cold('     --#', {}, new PeerError('rejected', 'no such asset'));

      const events = source.pipe(replicate({ transport: ({ id }) => ({ a, b })[id] }), story());
      expectObservable(events).toBe('sab--|', { s: 'asked 0', a: 'a fault 1', b: 'b rejected 2' });
    }),
  );

  it(
    'times out and abandons only the calls still running',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('s------|', toBoth);
      const a = cold('     -r', reply);
      const b = cold('     ------r', reply);

      const events = source.pipe(replicate({ transport: ({ id }) => ({ a, b })[id], timeoutMs: 4 }), story());
      expectObservable(events).toBe('sa--b--|', { s: 'asked 0', a: 'a replied 1', b: 'b timeout 4' });
      expectSubscriptions(b.subscriptions).toBe('^---!');
    }),
  );

  it(
    "gives a request's calls its own timeout, longer or shorter than the stream's",
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('ls--------|', {
        l: { ...selection(0, { chosen: 'a' }), request: { payload: 0, timeoutMs: 7 } },
        s: { ...selection(1, { chosen: 'b' }), request: { payload: 1, timeoutMs: 2 } },
      });
      const [a, b] = [cold('-'), cold('-')];
      const expected = '   ls-b---a--|';

      const events = source.pipe(replicate({ transport: ({ id }) => ({ a, b })[id], timeoutMs: 4 }), story());
      expectObservable(events).toBe(expected, { l: 'asked 0', s: 'asked 1', a: 'a timeout 7', b: 'b timeout 2' });
      expectSubscriptions(a.subscriptions).toBe('^------!');
      expectSubscriptions(b.subscriptions).toBe('-^-!');
    }),
  );

  it(
    'copes with transports that answer at once, throw, end empty or emit rubbish',
    marbles(({ cold, expectObservable }) => {
      const transports = {
        a: () => of(reply.r),
        b: () => {
          throw new Error('no channel');
        },
        c: () => EMPTY,
        d: () => of(undefined),
      };
      const source = cold('s-------|', { s: selection(0, { chosen: 'a b c d' }) });

      expectObservable(source.pipe(replicate({ transport: ({ id }) => transports[id]() }), story())).toBe('(sabcd)-|', {
        s: 'asked 0',
        a: 'a replied 0',
        b: 'b fault 0',
        c: 'c fault 0',
        d: 'd fault 0',
      });
    }),
  );

  it(
    'abandons every call when unsubscribed',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('s', toBoth);
      const slow = cold('  -----r', reply);

      expectObservable(source.pipe(replicate({ transport: () => slow }), story()), '^--!').toBe('s', { s: 'asked 0' });
      expectSubscriptions(slow.subscriptions).toBe(['^--!', '^--!']);
      expectSubscriptions(source.subscriptions).toBe('^--!');
    }),
  );

  it('refuses a timeout that no timer can keep', () => {
    for (const timeoutMs of [0, -1, NaN, Infinity, 2 ** 31]) {
      expect(() => replicate({ transport: () => EMPTY, timeoutMs })).to.throw(RangeError, 'timeoutMs');
    }
  });
});
