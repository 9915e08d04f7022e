import { expect } from 'chai';
import { delay, EMPTY, map, mergeMap, of, Subject, take, tap, throwError, toArray, lastValueFrom } from 'rxjs';
import { all, choose, endorse, open } from '../../lib';
import { brief, marbles, peer, peers } from '../support/marbles';

const r = { payload: 'transfer' };
const reply = { r: { value: 'signed' } };
const inOrder = () => choose(1);
const via =
  (calls) =>
  ({ id }) =>
    calls[id];
const any = { policy: 'ANY Endorsement' };

describe('endorse', () => {
  it(
    'returns at the quorum, and lets spares run on to teach the strategy',
    marbles(({ hot, cold, expectObservable, expectSubscriptions }) => {
      const heard$ = new Subject();
      const strategy = ({ replies$ }) => {
        replies$.subscribe(({ peer, delayMs }) => heard$.next(`${peer.id} ${delayMs}`));
        return choose(Infinity);
      };
      const source = hot('-r-------|', { r });
      const a = cold('     --r', reply);
      const b = cold('     -----r', reply);

      const outcomes = source.pipe(
        endorse({ ...any, peers: peers('a b'), strategy, transport: via({ a, b }) }),
        brief(),
      );
      expectObservable(outcomes).toBe('---x-----|', { x: '0: a' });
      expectObservable(heard$).toBe('  ---a--b', { a: 'a 2', b: 'b 5' });
      expectSubscriptions(b.subscriptions).toBe('-^----!');
    }),
  );

  it(
    'completes with its last outcome, abandoning the spares',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const a = cold('--r', reply);
      const b = cold('-');

      const outcomes = of(r).pipe(
        endorse({ ...any, peers: peers('a b'), strategy: all, transport: via({ a, b }) }),
        brief(),
      );
      expectObservable(outcomes).toBe('--(x|)', { x: '0: a' });
      expectSubscriptions(b.subscriptions).toBe('^-!');
    }),
  );

  it(
    'calls a replacement at an error and at a timeout',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const a = cold('-#');
      const b = cold(' -');
      const c = cold('     --r', reply);

      const options = { ...any, peers: peers('a b c'), strategy: inOrder, transport: via({ a, b, c }), timeoutMs: 4 };
      expectObservable(of(r).pipe(endorse(options), brief())).toBe('-------(x|)', { x: '0: c' });
      expectSubscriptions(b.subscriptions).toBe('-^---!');
      expectSubscriptions(c.subscriptions).toBe('-----^-!');
    }),
  );

  it(
    'carries on after a failure, and emits outcomes as they are reached',
    marbles(({ hot, cold, expectObservable }) => {
      const calls = { slow: cold('------r', reply), bad: cold('-#'), quick: cold('-r', reply) };
      const source = hot('sb-q|', { s: { payload: 'slow' }, b: { payload: 'bad' }, q: { payload: 'quick' } });

      const options = { peers: peers('a'), strategy: open, transport: (_, { payload }) => calls[payload] };
      expectObservable(source.pipe(endorse(options), brief())).toBe('--b-q-(s|)', {
        b: '1: unavailable',
        q: '2: a',
        s: '0: a',
      });
    }),
  );

  it(
    'replaces a failed peer with one that joined meanwhile',
    marbles(({ hot, cold, expectObservable, expectSubscriptions }) => {
      const peers$ = hot('p-q', { p: peers('a a2'), q: peers('a3') });
      const calls = { a: cold('---#'), a2: cold('r', reply), a3: cold('-r', reply) };

      const outcomes = hot('-r|', { r }).pipe(
        endorse({ peers: peers$, strategy: inOrder, transport: via(calls) }),
        brief(),
      );
      expectObservable(outcomes).toBe('-----(x|)', { x: '0: a3' });
      expectSubscriptions(calls.a2.subscriptions).toBe([]);
    }),
  );

  it(
    'turns requests away while too many are in flight',
    marbles(({ hot, cold, expectObservable }) => {
      const options = { peers: peers('a'), strategy: all, transport: () => cold('---r', reply), maxInFlight: 1 };

      expectObservable(hot('rr--r|', { r }).pipe(endorse(options), brief())).toBe('-b-x---(y|)', {
        b: '1: busy',
        x: '0: a',
        y: '2: a',
      });
    }),
  );

  it(
    'lets no strategy ask a peer twice, a barred peer, or anyone after the outcome',
    marbles(({ hot, cold, expectObservable, expectSubscriptions }) => {
      const again = (selection, ms, ids) => of({ ...selection, chosen: peers(ids) }).pipe(delay(ms));
      const pushy = () =>
        mergeMap((first) => of([0, 'a'], [1, 'a b c'], [5, 'd']).pipe(mergeMap(([ms, ids]) => again(first, ms, ids))));
      const calls = { a: cold('---r', reply), b: cold('---r', reply), c: cold('-'), d: cold('-') };
      const source = hot('r------|', { r: { ...r, peers: ['a', 'b', 'd'] } });

      const outcomes = source.pipe(
        endorse({ ...any, peers: peers('a b c d'), strategy: pushy, transport: via(calls) }),
        brief(),
      );
      expectObservable(outcomes).toBe('---x---|', { x: '0: a' });
      expectSubscriptions(calls.a.subscriptions).toBe('^--!');
      expectSubscriptions(calls.b.subscriptions).toBe('-^--!');
      expectSubscriptions(calls.c.subscriptions).toBe([]);
      expectSubscriptions(calls.d.subscriptions).toBe([]);
    }),
  );

  it(
    'frees its inputs and its calls when unsubscribed',
    marbles(({ hot, cold, expectObservable, expectSubscriptions }) => {
      const peers$ = hot('p', { p: peers('a') });
      const source = hot('-r', { r });
      const a = cold('-');

      expectObservable(source.pipe(endorse({ peers: peers$, strategy: open, transport: () => a })), '^--!').toBe('');
      expectSubscriptions(peers$.subscriptions).toBe('^--!');
      expectSubscriptions(source.subscriptions).toBe('^--!');
      expectSubscriptions(a.subscriptions).toBe('-^-!');
    }),
  );

  it(
    'fails the stream when the strategy throws, which is a bug and no outcome',
    marbles(({ hot, expectObservable }) => {
      const bug = new Error('bug');
      const broken = () =>
        map(() => {
          throw bug;
        });

      expectObservable(
        hot('-r', { r }).pipe(endorse({ peers: peers('a'), strategy: broken, transport: () => EMPTY })),
      ).toBe('-#', {}, bug);
    }),
  );

  it('shows an observer every call and answer', async () => {
    const types = [];
    const observer = { next: ({ type }) => types.push(type) };
    const transport = ({ id }) => (id === 'a' ? throwError(() => new Error('down')) : of(reply.r));
    await lastValueFrom(of(r).pipe(endorse({ ...any, peers: peers('a b'), strategy: inOrder, transport, observer })));

    expect(types).to.deep.equal(['asked', 'failed', 'asked', 'replied']);
  });

  it('keeps the stack shallow when each outcome brings the next request at once', async () => {
    const requests$ = new Subject();
    const outcomes = lastValueFrom(
      requests$.pipe(
        endorse({ peers: [peer('a')], strategy: open, transport: () => of(reply.r) }),
        take(20_000),
        tap(() => requests$.next(r)),
        toArray(),
      ),
    );
    requests$.next(r);

    expect((await outcomes).filter(({ ok }) => ok)).to.have.length(20_000);
  });

  it('refuses bad options at construction', () => {
    const options = { peers: peers('a'), strategy: open, transport: () => EMPTY };

    expect(() => endorse({ ...options, maxInFlight: 0 })).to.throw(RangeError, 'maxInFlight');
    expect(() => endorse({ ...options, timeoutMs: 0 })).to.throw(RangeError, 'timeoutMs');
    expect(() => endorse({ ...options, policy: 'SOME Endorsement' })).to.throw();
  });
});
