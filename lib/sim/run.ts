import { map, Subscription, take } from 'rxjs';
import { endorse } from '../operators/endorse';
import type { Outcome } from '../core/outcome';
import type { EndorsementRequest } from '../core/request';
import { seededRandom } from '../core/seededRandom';
import type { Strategy } from '../core/strategy';
import { poissonArrivals } from './arrivals';
import { Engine } from './engine';
import type { Oracle } from './ood';
import { perClient } from './perClient';
import { Recorder } from './recorder';
import type { StrategyResult } from './result';
import type { Setup } from './setup';
import { simulatedStrategy, simulatedStrategyName } from './strategyNames';
import { STREAM } from './streams';
import { VirtualScheduler } from './virtualScheduler';
import type { Workload } from './workload';

const PROGRESS_EVERY = 2000;

/** A strategy of your own, with the name that its result is to carry. */
export interface NamedStrategy {
  readonly name: string;
  readonly strategy: Strategy;
}

/**
 * Runs one strategy through a setup in virtual time, on this thread. Each client has its own instance of the strategy.
 * Arrivals and computation times depend on the setup's seed alone, so strategies are compared on the same work.
 *
 * @param onProgress - Called now and then with the number of transactions done.
 * @throws RangeError if the strategy's name is unknown, and whatever the strategy throws.
 */
export function runStrategy(
  setup: Setup,
  strategy: string | NamedStrategy,
  onProgress?: (transactionsDone: number) => void,
): StrategyResult {
  const { seed, policy, timeoutMs, transactions } = setup;
  const name = typeof strategy === 'string' ? simulatedStrategyName(strategy) : strategy.name;
  const scheduler = new VirtualScheduler();
  const engine = new Engine(setup, scheduler, seed);
  const recorder = new Recorder(setup, engine.servers);
  const random = seededRandom(seed, STREAM.strategy);
  const organizations = [...new Set(engine.peers.map(({ mspId }) => mspId))];
  const oracle: Oracle = (peer, { payload }) => engine.foresee(peer, payload as Workload);
  const byOrganization = organizations.map((mspId) =>
    typeof strategy === 'string' ? simulatedStrategy(name, { load: setup.load, mspId }, oracle) : strategy.strategy,
  );
  const running = new Subscription(() => engine.close());
  const problems: unknown[] = [];
  let done = 0;

  function stop(problem: unknown): void {
    problems.push(problem);
    running.unsubscribe();
  }

  function record(outcome: Outcome<Workload, string>): void {
    recorder.settled(outcome);
    if (++done % PROGRESS_EVERY === 0 || done === transactions) {
      try {
        onProgress?.(done);
      } catch (problem) {
        stop(problem);
      }
    }
    if (done === transactions) {
      running.unsubscribe();
    }
  }

  // One Poisson stream dealt out at random is the same as one for each client, and needs a single timer.
  const pickClient = seededRandom(seed, STREAM.clients);
  const requests$ = poissonArrivals(setup.arrivals, scheduler, seededRandom(seed, STREAM.arrivals)).pipe(
    take(transactions),
    map((index): EndorsementRequest<Workload> => {
      const client = Math.floor(pickClient() * setup.clients);
      recorder.arrived(index, client, scheduler.now());
      return { payload: engine.nextWorkload(client) };
    }),
  );
  const outcomes$ = requests$.pipe(
    endorse<Workload, string>({
      peers: engine.peers,
      policy,
      strategy: perClient(setup.clients, transactions, byOrganization),
      transport: (peer, request) => engine.call(peer, request.payload),
      scheduler,
      random,
      timeoutMs,
    }),
  );
  running.add(outcomes$.subscribe({ next: record, error: stop }));
  scheduler.flush();

  if (problems.length > 0) {
    throw problems[0];
  }
  if (done < transactions) {
    throw new Error(`The strategy ${name} dropped ${transactions - done} requests: it must emit every selection`);
  }
  return recorder.result(name);
}
