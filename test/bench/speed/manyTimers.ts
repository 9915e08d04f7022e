import { endorse, open, seededRandom } from 'rx-endorse';
import { poissonArrivals, simulatedNetwork } from 'rx-endorse/sim';
import { map, merge, take } from 'rxjs';

/** OPEN as a user would wire it on any scheduler: a stream and an arrival timer for each client. */
export function manyTimers(setup, scheduler) {
  const network = simulatedNetwork(setup, scheduler);
  const random = seededRandom(setup.seed);
  const options = { peers: network.peers, policy: setup.policy, strategy: open, scheduler, random };
  const arrivals = { perMs: setup.arrivals.perMs / setup.clients };
  const clients = Array.from({ length: setup.clients }, (_, client) =>
    poissonArrivals(arrivals, scheduler, random).pipe(
      map((payload) => ({ payload })),
      endorse({ ...options, transport: network.transportFor(client) }),
    ),
  );
  let done = 0;
  let totalMs = 0;
  let runningMs = 0;
  let start = 0;
  merge(...clients)
    .pipe(take(setup.transactions))
    .subscribe(({ latencyMs }) => {
      totalMs += latencyMs;
      // Taken before the streams are torn down, which is no work of the scheduler's.
      if (++done === setup.transactions) runningMs = performance.now() - start;
    });
  return () => {
    start = performance.now();
    scheduler.flush();
    return { ms: runningMs, meanMs: totalMs / done };
  };
}
