import { getEventListeners } from 'node:events';
import { expect } from 'chai';
import {
  config,
  delay,
  EMPTY,
  map,
  mergeMap,
  NEVER,
  Observable,
  of,
  Subject,
  take,
  tap,
  throwError,
  toArray,
  lastValueFrom,
  VirtualTimeScheduler,
} from 'rxjs';
import { adaptive, all, choose, endorse, open, parsePolicy, policyToJson, seededRandom } from '../../lib';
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

  it(
    'holds a first choice to the same rules',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const careless = () => map((selection) => ({ ...selection, chosen: peers('a a b') }));
      const calls = { a: cold('-#'), b: cold('r', reply) };

      const options = { ...any, peers: peers('a b'), strategy: careless, transport: via(calls) };
      expectObservable(of({ ...r, peers: ['a'] }).pipe(endorse(options), brief())).toBe('-(x|)', {
        x: '0: unavailable',
      });
      expectSubscriptions(calls.a.subscriptions).toBe('^!');
      expectSubscriptions(calls.b.subscriptions).toBe([]);
    }),
  );

  it(
    'bounds and cancels the requests that wait for the first peers',
    marbles(({ hot, cold, expectObservable }) => {
      const controller = new AbortController();
      const source = hot('cr-r-r|', { r, c: { ...r, signal: controller.signal } });
      hot('               ----x').subscribe(() => controller.abort());
      const peers$ = hot('-------p', { p: peers('a') });
      const calls = [cold('-r', reply), cold('--r', reply)];

      const outcomes = source.pipe(endorse({ peers: peers$, transport: () => calls.shift(), maxInFlight: 2 }), brief());
      expectObservable(outcomes).toBe('---bc---x(y|)', { b: '2: busy', c: '0: cancelled', x: '1: a', y: '3: a' });
    }),
  );

  it('says what is wrong with a request, and carries on', async () => {
    const policy = policyToJson(parsePolicy("OR('A.peer')"));
    const requests = [null, { signal: new AbortController() }, { peers: 'a2' }, { policy: {} }, { policy }];
    const options = { peers: peers('a a2'), transport: () => of(reply.r) };
    const outcomes = await lastValueFrom(of(...requests).pipe(endorse(options), toArray()));

    expect(outcomes.map(({ error }) => error?.reason)).to.deep.equal([...Array(4).fill('invalid'), undefined]);
    expect(outcomes.map(({ error }) => error?.message).join('\n')).to.match(
      /must be an object.*\n.*an AbortSignal\n.*a list of ids.*\nInvalid policy/,
    );
  });

  it('refuses a request whose timeout no timer can keep', async () => {
    const requests = [0, -1, NaN, Infinity, 2 ** 31].map((timeoutMs) => ({ payload: 0, timeoutMs }));
    const options = { peers: peers('a'), transport: () => of(reply.r) };
    const outcomes = await lastValueFrom(of(...requests).pipe(endorse(options), toArray()));

    expect(outcomes.map(({ error }) => error?.reason)).to.deep.equal(Array(5).fill('invalid'));
    expect(outcomes[0].error.message).to.include("A request's timeoutMs must be above 0");
  });

  it('takes a malformed reply for a fault of its peer', async () => {
    const flaws = {
      a: { policy: "OR('A.peer')" },
      b: { policy: parsePolicy(any.policy) },
      c: { digest: Buffer.of(1) },
    };
    const transport = ({ id }) => of({ ...reply.r, ...flaws[id] });
    const { error } = await lastValueFrom(
      of(r).pipe(endorse({ ...any, peers: peers('a b c'), strategy: all, transport })),
    );

    expect(error.message).to.match(/a: .*resolvePolicy; b: .*resolvePolicy; c: .*digest must be text/);
  });

  it('settles when a transport gives a promise, or throws as it is let go', async () => {
    const outcomeVia = (transport) => lastValueFrom(of(r).pipe(endorse({ peers: peers('a'), transport }), brief()));
    expect(await outcomeVia(async () => reply.r)).to.equal('0: a');
    expect(await outcomeVia(() => Promise.reject(new Error('down')))).to.equal('0: unavailable');

    let caller;
    const brittle = new Observable((subscriber) => {
      caller = subscriber;
      return () => expect.fail('teardown');
    });
    const outcome = outcomeVia(() => brittle);
    const reported = new Promise((resolve) => (config.onUnhandledError = resolve));
    caller.next(reply.r);
    expect(String(await reported.finally(() => (config.onUnhandledError = null)))).to.include('teardown');
    expect(await Promise.race([outcome, 'unsettled'])).to.equal('0: a');
  });

  it('adds one listener to a signal that many requests share', () => {
    const controller = new AbortController();
    const { signal } = controller;
    const reasons = [];
    of(...Array(20).fill({ ...r, signal }))
      .pipe(endorse({ peers: peers('a'), transport: () => NEVER }))
      .subscribe(({ error }) => reasons.push(error.reason));

    expect(getEventListeners(signal, 'abort')).to.have.length(1);
    controller.abort();
    expect(reasons).to.deep.equal(Array(20).fill('cancelled'));
    expect(getEventListeners(signal, 'abort')).to.have.length(0);
  });

  it('is adaptive unless told otherwise', async () => {
    const askedBy = (strategy) => {
      const options = { ...any, peers: peers('a b c d'), strategy, transport: () => of(reply.r) };
      const timeless = { ...options, scheduler: new VirtualTimeScheduler(), random: seededRandom(1) };
      return lastValueFrom(
        of(...Array(30).fill(r)).pipe(
          endorse(timeless),
          map(({ asked }) => asked),
          toArray(),
        ),
      );
    };

    expect(await askedBy(undefined))
      .to.deep.equal(await askedBy(adaptive()))
      .and.not.deep.equal(await askedBy(open));
  });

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
    expect(() => endorse({ ...options, strategy: 'open' })).to.throw(TypeError, 'strategyNamed');
    expect(() => endorse({ ...options, transport: undefined })).to.throw(TypeError, 'transport must be');
  });

  it('says so when given a factory in place of a strategy', async () => {
    const outcomes$ = of(r).pipe(endorse({ peers: peers('a'), strategy: adaptive, transport: () => EMPTY }));

    expect(await lastValueFrom(outcomes$).catch(String)).to.include('adaptive()');
  });
});
