import { deepStrictEqual } from 'node:assert';
import { asyncScheduler, NEVER, timer } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import { failover } from '../../../lib/fabric/connection/failover';
import type { PeerConnection } from '../../../lib/fabric/connection/peerConnection';

describe('failover, when the first peer does not answer', () => {
  for (const [first, second, delayMs] of [
    ['ready', 'ready', 150],
    ['connecting', 'connecting', 150],
    ['connecting', 'ready', 20],
  ] as const) {
    it(`tries the second after ${delayMs} ms if the first is ${first} and the second is ${second}`, () => {
      new TestScheduler(deepStrictEqual).run(({ cold, expectObservable }) => {
        const connections = [first, second].map((state) => ({ state, silence$: NEVER }) as unknown as PeerConnection);
        const attempt = (connection: PeerConnection) => (connection === connections[0] ? NEVER : cold('a'));
        expectObservable(
          failover(connections, attempt, { retryable: () => true, hedge: () => timer(150), scheduler: asyncScheduler }),
        ).toBe(`${delayMs}ms (a|)`);
      });
    });
  }
});
