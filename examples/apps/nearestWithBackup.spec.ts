// Usage: npx mocha examples/apps/nearestWithBackup.spec.ts
import { deepStrictEqual } from 'node:assert';
import { endorse, type Outcome, type Peer } from 'rx-endorse';
import { map } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import { nearestWithBackup } from './nearestWithBackup';

const peers = ['a', 'b'].map((id) => ({ id, mspId: 'Org1MSP' }));
const endorser = (outcome: Outcome): string | undefined => (outcome.ok ? outcome.endorsements[0]?.peer.id : 'failed');

describe('nearestWithBackup', () => {
  it('asks a second peer only when the fastest is overdue', () => {
    new TestScheduler(deepStrictEqual).run(({ cold, expectObservable, expectSubscriptions }) => {
      const reply = { r: { value: 'signed' } };
      const [fast, slow, silent] = [cold('-r', reply), cold('---r', reply), cold<never>('-')];
      const transport = ({ id }: Peer, { payload }: { payload: string }) =>
        id === 'b' ? slow : payload === 'x' ? silent : fast;

      // The first two requests measure the peers. Peer a never answers request x.
      const requests = 's---s---s---x------|';
      const outcomes = '-a-----b-a-------b-|';
      const callsToB = ['----^--!', '--------------^--!'];

      const outcomes$ = cold(requests).pipe(
        map((payload) => ({ payload })),
        // Ties fall at random; this source leaves the peers in their order.
        endorse({ peers, policy: 'ANY Endorsement', strategy: nearestWithBackup, transport, random: () => 0.999 }),
      );
      expectObservable(outcomes$.pipe(map(endorser))).toBe(outcomes);
      expectSubscriptions(slow.subscriptions).toBe(callsToB);
    });
  });
});
