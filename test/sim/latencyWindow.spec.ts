import { expect } from 'chai';
import fc from 'fast-check';
import { LatencyWindow } from '../../lib/sim/index';

const success = (latencyMs: number, ...endorsers: string[]) => ({ ok: true, latencyMs, asked: 3, endorsers });

describe('LatencyWindow', () => {
  it('summarises the successes, and counts the failures', () => {
    const window = new LatencyWindow(10_000);
    for (let ms = 101; ms >= 1; ms--) window.add(success(ms, 'peer10', ms === 1 ? 'peer9' : 'peer2'), 1000);
    window.add({ ok: false, latencyMs: 30_000, asked: 3, endorsers: [] }, 2000);
    expect(window.summary(3000)).to.deep.equal({
      count: 102,
      failed: 1,
      perSecond: 51,
      requestsPerTransaction: 3,
      meanMs: 51,
      p50Ms: 51,
      p95Ms: 96,
      p99Ms: 100,
      shares: [
        { peer: 'peer2', share: 100 / 202 },
        { peer: 'peer9', share: 1 / 202 },
        { peer: 'peer10', share: 0.5 },
      ],
    });
  });

  it('has no latency when empty', () => {
    expect(new LatencyWindow(1).summary(0)).to.deep.include({ count: 0, perSecond: 0, meanMs: null, shares: [] });
  });

  it('holds exactly the samples of its window', () => {
    const property = fc.property(fc.array(fc.nat(30), { maxLength: 80, size: 'max' }), (gaps) => {
      const window = new LatencyWindow(100);
      const times: number[] = [];
      for (const gap of gaps) {
        const now = (times.at(-1) ?? 0) + gap;
        times.push(now);
        window.add(success(1), now);
        expect(window.summary(now).count).to.equal(times.filter((at) => at > now - 100).length);
      }
    });
    fc.assert(property, { seed: 1 });
  });

  it('keeps the latest 100,000 samples, and still gives the true rate', () => {
    const window = new LatencyWindow(1e9);
    for (let now = 1; now <= 250_000; now++) window.add(success(now), now);
    expect(window.summary(250_000)).to.include({ count: 100_000, perSecond: 1000, meanMs: 200_000.5 });
  });

  it('refuses a window of no length', () => {
    expect(() => new LatencyWindow(0)).to.throw(RangeError);
  });
});
