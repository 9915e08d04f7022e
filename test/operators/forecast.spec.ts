import { expect } from 'chai';
import { map, Subject } from 'rxjs';
import { forecast, seededRandom } from '../../lib';
import { failed, marbles, replied, selection } from '../support/marbles';

/** Feeds `forecast` by hand, for histories too long for a diagram. */
function history(load = {}) {
  const [asked$, replies$, selections$] = [new Subject(), new Subject(), new Subject()];
  const clock = { time: 0, now: () => clock.time };
  let latest;
  let id = 0;
  selections$.pipe(forecast({ asked$, replies$, scheduler: clock, ...load })).subscribe((each) => (latest = each));
  const ask = (chosen) => asked$.next(selection(++id, { chosen }));
  return {
    clock,
    ask,
    fail: (kind) => replies$.next(failed(id, 'a', kind)),
    /** One request for each delay, or for each pair of delays of `a` and `b`. */
    answer(...delays) {
      for (const [aMs, bMs] of delays.map((each) => [each].flat())) {
        ask(bMs === undefined ? 'a' : 'a b');
        replies$.next(replied(id, 'a', aMs));
        if (bMs !== undefined) replies$.next(replied(id, 'b', bMs));
      }
    },
    now() {
      selections$.next(selection(id + 1));
      return { ...latest.candidates[0], independence: latest.independence, affordable: latest.affordable };
    },
  };
}

const times = (count, draw) => Array.from({ length: count }, draw);
const exponential = (random, mean) => -mean * Math.log(1 - random());

describe('forecast', () => {
  it(
    'knows nothing, then waits for the first reply, then expects its delay',
    marbles(({ hot, scheduler, expectObservable, expectSubscriptions }) => {
      const source = hot('  s-s-s---', { s: selection(0) });
      const asked$ = hot('  -a------', { a: selection(0, { chosen: 'a' }) });
      const replies$ = hot('---r----', { r: replied(0, 'a', 2) });
      const facts = map(({ candidates: [a] }) => [a.delayMs, a.pending]);

      expectObservable(source.pipe(forecast({ asked$, replies$, scheduler }), facts), '^-----!').toBe('x-y-z', {
        x: [undefined, 0],
        y: [Infinity, 1],
        z: [2, 0],
      });
      for (const each of [source, asked$, replies$]) expectSubscriptions(each.subscriptions).toBe('^-----!');
    }),
  );

  it('splits a delay into its fixed and its varying part', () => {
    const random = seededRandom(1);
    const peer = history();
    peer.answer(...times(1000, () => 30 + exponential(random, 10)));

    expect(peer.now().delayMs).to.be.closeTo(40, 2);
    expect(peer.now().spreadMs).to.be.closeTo(10, 2);
  });

  it('charges for a pending call, and more the longer the peer is silent', () => {
    const peer = history();
    peer.answer(...times(50, (_, at) => (at % 2 ? 10 : 20)));
    const idleMs = peer.now().delayMs;
    peer.ask('a');
    const busyMs = peer.now().delayMs;
    peer.clock.time += 1010;

    expect(busyMs).to.be.within(idleMs + 1, 2 * idleMs);
    expect(peer.now().delayMs).to.be.above(10 * busyMs);
    expect(peer.now().usualMs).to.be.closeTo(15, 1e-9);
  });

  it('leaves a peer after one very slow reply, and returns after one ordinary reply', () => {
    const peer = history();
    peer.answer(...times(50, () => 10), 210);
    expect(peer.now().delayMs).to.be.closeTo(210, 1);
    expect(peer.now().usualMs).to.be.closeTo(10, 1);

    peer.answer(...times(500, () => 210), 10);
    expect(peer.now().delayMs).to.be.closeTo(10, 1);
  });

  it('gives a peer another chance soon after one outlier, and later after each further one', () => {
    const peer = history();
    peer.answer(...times(50, () => 10));
    const shunnedForMs = times(3, () => {
      const from = (peer.clock.time += 200);
      peer.answer(200);
      while (peer.now().delayMs > 100) peer.clock.time += 10;
      return peer.clock.time - from;
    });

    expect(shunnedForMs[0]).to.be.within(1, 200);
    expect(shunnedForMs[1]).to.be.at.least(2 * shunnedForMs[0]);
    expect(shunnedForMs[2]).to.be.at.least(2 * shunnedForMs[1]);
  });

  it('starts afresh when a peer that was always slow becomes fast', () => {
    const peer = history();
    peer.answer(...times(200, () => 210), 10);

    expect(peer.now().delayMs).to.equal(10);
  });

  for (const kind of ['fault', 'timeout', 'overloaded']) {
    it(`ranks a peer last after a quick ${kind}, until it replies`, () => {
      const peer = history();
      peer.answer(10);
      peer.ask('a');
      peer.fail(kind);
      expect(peer.now()).to.include({ delayMs: Infinity, pending: 0 });

      peer.answer(10);
      expect(peer.now().delayMs).to.equal(10);
    });
  }

  it('learns nothing from a rejection', () => {
    const peer = history();
    peer.answer(10);
    peer.ask('a');
    peer.fail('rejected');

    expect(peer.now()).to.include({ delayMs: 10, pending: 0 });
  });

  describe('on one peer that others call too', () => {
    /** Calls now and then, while other clients keep the peer busy for this share of the time, as the ledger shows. */
    function visit(meanMs, utilization) {
      const random = seededRandom(2);
      const peer = history({ channelRate: () => (1000 * (utilization + 0.05)) / meanMs });
      let [freeAt, otherAt] = [0, 0];
      for (let call = 0; call < 500; call++) {
        const sentAt = peer.clock.time + exponential(random, 20 * meanMs);
        for (; otherAt < sentAt; otherAt += exponential(random, meanMs / utilization)) {
          freeAt = Math.max(freeAt, otherAt) + exponential(random, meanMs);
        }
        peer.clock.time = sentAt;
        peer.now();
        peer.clock.time = freeAt = Math.max(freeAt, sentAt) + exponential(random, meanMs);
        peer.answer(freeAt - sentAt);
      }
      return peer.now();
    }

    it('tells a queue from slow computation', () => {
      expect(visit(50, 0).congestion).to.be.below(0.2);
      expect(visit(10, 0.8).congestion).to.be.above(0.5);
    });

    it('finds room for spares only where there is no queue, though it has never seen a quiet time', () => {
      expect(visit(50, 0).affordable).to.be.above(4);
      expect(visit(10, 0.8).affordable).to.be.below(1);
    });
  });

  it('takes rare long delays for independent, however alike the rest are', () => {
    const random = seededRandom(3);
    const peer = history();
    const draw = () => (random() < 0.1 ? 70 : 3);
    peer.answer(...times(500, () => [draw(), draw()]));

    expect(peer.now().independence).to.equal(1);
  });

  it('sees whether delays belong to the peer or to the transaction', () => {
    const random = seededRandom(3);
    const [own, shared] = [history(), history()];
    own.answer(...times(500, () => [exponential(random, 10), exponential(random, 10)]));
    shared.answer(...times(500, () => exponential(random, 10)).map((ms) => [ms, 5 + ms]));

    expect(own.now().independence).to.equal(1);
    expect(shared.now().independence).to.be.below(0.01);
  });
});
