import { expect } from 'chai';
import { PeerMemory } from '../../lib/core/peerMemory';

describe('PeerMemory', () => {
  it('keeps a peer in constant use while any number of others come and go', () => {
    const memory = new PeerMemory(() => ({ uses: 0 }));
    const steady = { id: 'steady', mspId: 'A' };
    for (let n = 0; n < 50_000; n++) {
      memory.of(steady).uses++;
      memory.of({ id: String(n), mspId: 'A' });
    }
    let kept = 0;
    memory.forEach(() => kept++);
    expect(memory.of(steady).uses).to.equal(50_000);
    expect(kept).to.be.below(10_000);
  });
});
