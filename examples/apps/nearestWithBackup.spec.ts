// Usage: npx mocha examples/apps/nearestWithBackup.spec.ts
import { expectMarbles } from 'rx-endorse/testing';
import { nearestWithBackup } from './nearestWithBackup';

describe('nearestWithBackup', () => {
  it('asks a second peer only when the fastest is overdue', () => {
    // The first two requests measure the peers. Peer a never answers request x.
    expectMarbles(nearestWithBackup, {
      peers: { a: { s: '-r', x: '-' }, b: '---r' },
      requests: '  s---s---s---x------|',
      calls: { b: '----s---------x' },
      outcomes: '  -a-----b-a-------b-|',
    });
  });
});
