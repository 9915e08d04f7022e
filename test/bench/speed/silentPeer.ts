import { endorse, seededRandom, strategyNamed } from 'rx-endorse';
import { VirtualScheduler } from 'rx-endorse/sim';
import { map, NEVER, timer } from 'rxjs';

const GAP_MS = 10;

/** The live heap of one stream after a tenth of its transactions and after all, with a peer that never answers. */
export function silentPeer({ strategy: name, transactions }) {
  const scheduler = new VirtualScheduler();
  const random = seededRandom(1);
  const peers = ['a', 'b', 'c', 'silent'].map((id) => ({ id, mspId: id }));
  const transport = ({ id }) => (id === 'silent' ? NEVER : timer(random(), scheduler).pipe(map(() => ({ value: 1 }))));
  const running = timer(0, GAP_MS, scheduler)
    .pipe(
      map((payload) => ({ payload })),
      endorse({ peers, policy: 'ANY Endorsement', strategy: strategyNamed(name), transport, scheduler, random }),
    )
    .subscribe();

  const [earlyMiB, lateMiB] = [transactions / 10, transactions].map((count) => {
    scheduler.flush(count * GAP_MS);
    globalThis.gc();
    return process.memoryUsage().heapUsed / 2 ** 20;
  });
  running.unsubscribe();
  return { earlyMiB, lateMiB };
}
