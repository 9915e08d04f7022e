import { expect } from 'chai';
import fc from 'fast-check';
import * as rx from 'rxjs';
import { VirtualScheduler } from '../../lib/sim';

function timeline(scheduler, build) {
  const seen = [];
  build(scheduler)
    .pipe(rx.materialize())
    .subscribe(({ kind, value }) => seen.push([scheduler.now(), kind, value]));
  scheduler.flush();
  return seen;
}

const ticks = (s) => rx.interval(7, s).pipe(rx.take(9));

describe('VirtualScheduler', () => {
  const pipelines = {
    delay: (s) => ticks(s).pipe(rx.delay(10, s)),
    debounceTime: (s) => rx.merge(ticks(s), rx.timer(17, s)).pipe(rx.debounceTime(5, s)),
    throttleTime: (s) => ticks(s).pipe(rx.throttleTime(15, s)),
    auditTime: (s) => ticks(s).pipe(rx.auditTime(15, s)),
    bufferTime: (s) => ticks(s).pipe(rx.bufferTime(20, s)),
    timeout: (s) => rx.concat(ticks(s), rx.NEVER).pipe(rx.timeout({ each: 8, scheduler: s })),
    observeOn: (s) => rx.range(0, 5, s).pipe(rx.observeOn(s, 3), rx.subscribeOn(s, 2)),
  };
  for (const [name, build] of Object.entries(pipelines)) {
    it(`runs ${name} as RxJS's own virtual scheduler does`, () => {
      const ours = timeline(new VirtualScheduler(), build);

      expect(ours).to.have.length.above(2);
      expect(ours).to.deep.equal(timeline(new rx.VirtualTimeScheduler(), build));
    });
  }

  it('fires timers by time, then in the order set, and never one that was cancelled', () => {
    const timers = fc.array(fc.record({ atMs: fc.nat(20), cancelled: fc.boolean() }), { maxLength: 200, size: 'max' });
    const property = fc.property(timers, (given) => {
      const scheduler = new VirtualScheduler();
      const fired = [];
      const set = given.map((timer, index) => scheduler.schedule(() => fired.push(index), timer.atMs));
      given.forEach(({ cancelled }, index) => cancelled && set[index].unsubscribe());
      const kept = [...given.keys()].filter((index) => !given[index].cancelled);
      expect(scheduler.size).to.equal(kept.length);
      scheduler.flush();

      expect(fired).to.deep.equal(kept.sort((a, b) => given[a].atMs - given[b].atMs));
    });
    fc.assert(property, { seed: 1 });
  });

  it('stops at a given time', () => {
    const scheduler = new VirtualScheduler();
    const seen = [];
    rx.interval(10, scheduler).subscribe((tick) => seen.push(tick));
    scheduler.flush(25);

    expect([seen, scheduler.now(), scheduler.size]).to.deep.equal([[0, 1], 25, 1]);
  });
});
