import { expect } from 'chai';
import { map } from 'rxjs';
import { results } from '../support/simulation';

/** All clients use one peer at a time, and move on together. */
const herd = {
  name: 'herd',
  strategy: ({ scheduler }) =>
    map((selection) => {
      const { candidates } = selection;
      return { ...selection, chosen: [candidates[Math.floor(scheduler.now() / 2000) % candidates.length].peer] };
    }),
};

describe('overload', () => {
  it('is marked where queues swing, though no peer is busy on average and latency has no trend', async () => {
    const [{ overloaded, peers, failed }] = await results({ network: 's1', load: 4, transactions: 13000 }, herd);

    expect(Math.max(...peers.map(({ utilization }) => utilization))).to.be.below(0.7);
    expect({ overloaded, failed }).to.deep.equal({ overloaded: true, failed: 0 });
  });

  const fault = (kind, more = {}) => ({ faults: [{ kind, peer: 1, fromMs: 10_000, toMs: 30_000, ...more }] });
  for (const [what, keys] of Object.entries({
    'a load of 95%': { load: 0.95 },
    'rare, very long computations': { load: 0.8, computation: { distribution: 'log-normal', cv: 5 } },
    'bursts past capacity that drain': { load: 3, arrivals: { periodMs: 10_000, duty: 0.2 } },
    'a hang that ends': fault('hang'),
    'a slow spell that ends': fault('slow', { factor: 3 }),
    'a peer that is slow for good, and keeps up': { load: 0.005, ...fault('slow', { factor: 100, toMs: undefined }) },
    'late replies': fault('slow', { addMs: 5000, toMs: undefined }),
    'a distant peer': { network: { matrix: [[5000]] } },
  })) {
    it(`is not marked for ${what}`, async () => {
      const [{ overloaded, meanMs }] = await results({ organizations: 1, transactions: 8000, ...keys }, 'all');

      expect(meanMs).to.be.above(100);
      expect(overloaded).to.equal(false);
    });
  }

  it('is not marked for a flooded peer that nobody waits for', async () => {
    const [{ overloaded, peers }] = await results({ organizations: 2, computation: { meanMs: [2, 50] } }, 'all');

    expect(peers[1].utilization).to.be.above(0.9);
    expect(overloaded).to.equal(false);
  });
});
