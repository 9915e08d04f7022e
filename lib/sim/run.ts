import { map, Subscription, take } from 'rxjs';
import { byOrganization } from '../policy/groupBy';
import { snapshotOf } from '../policy/snapshot';
import { endorse } from '../operators/endorse';
import type { Outcome } from '../core/outcome';
import type { Peer } from '../core/peer';
import type { PeerError } from '../core/peerError';
import type { EndorsementRequest, Home } from '../core/request';
import { seededRandom } from '../core/seededRandom';
import type { Strategy } from '../core/strategy';
import { warnOnce } from '../core/warnOnce';
import { poissonArrivals } from './arrivals';
import { Engine } from './engine';
import { inNameOrder } from './inNameOrder';
import type { Oracle } from './ood';
import { perClient } from './perClient';
import { RealTimers } from './realTimers';
import { Recorder } from './recorder';
import type { StrategyResult } from './result';
import type { Setup } from './setup';
import { SimulatedLedger } from './simulatedLedger';
import { simulatedStrategy, simulatedStrategyName } from './strategyNames';
import { STREAM } from './streams';
import { VirtualScheduler } from './virtualScheduler';
import type { Workload } from './workload';

const PROGRESS_EVERY = 2000;
const USE_THE_SCHEDULER = 'give each time operator the scheduler of the context, as in delay(1, context.scheduler)';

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
  const { seed, policy, timeoutMs, transactions, callCostMs, clientOrder } = setup;
  const name = typeof strategy === 'string' ? simulatedStrategyName(strategy) : strategy.name;
  const scheduler = new VirtualScheduler();
  const engine = new Engine(inNameOrder(setup), scheduler, seed);
  const ledger = new SimulatedLedger(scheduler, setup.ledger);
  const recorder = new Recorder(setup, engine);
  const random = seededRandom(seed, STREAM.strategy);
  const oracle: Oracle = (peer, { payload }) => engine.foresee(peer, payload as Workload);
  const gateways = gatewaysIn(setup, engine);
  const strategies = gateways.map((gateway) =>
    typeof strategy === 'string' ? simulatedStrategy(name, setup.load, gateway, oracle) : strategy.strategy,
  );
  const homes = setup.homeMustEndorse ? gateways.map(({ mspId }): Home => ({ mspId, excusedBy: isOutOfReach })) : [];
  const realTimers = new RealTimers();
  const running = new Subscription(() => engine.close());
  const problems: unknown[] = [];
  let done = 0;

  function stop(problem: unknown): void {
    problems.push(problem);
    running.unsubscribe();
  }

  function record(outcome: Outcome<Workload, string>): void {
    recorder.settled(outcome, scheduler.now());
    if (outcome.ok) {
      ledger.commit();
    }
    if (++done % PROGRESS_EVERY === 0 || done === transactions) {
      try {
        realTimers.overlooking(() => onProgress?.(done));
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
      const drawn = Math.floor(pickClient() * setup.clients);
      const client = clientOrder?.length === setup.clients ? (clientOrder[drawn] as number) : drawn;
      recorder.arrived(index, client, scheduler.now());
      return { payload: engine.nextWorkload(client), home: homes[client] };
    }),
  );
  const outcomes$ = requests$.pipe(
    endorse<Workload, string>({
      peers: engine.peers,
      // Or each request would check whether it has been edited.
      policy: snapshotOf(policy),
      strategy: perClient(transactions, strategies, () => ledger.watch()),
      transport: (peer, request) => engine.call(peer, request.payload),
      scheduler,
      random,
      timeoutMs,
      callCostMs,
    }),
  );
  running.add(outcomes$.subscribe({ next: record, error: stop }));
  realTimers.during(() => scheduler.flush());

  if (problems.length > 0) {
    throw problems[0];
  }
  const realTime = `The strategy ${name} waits for a real timer or a promise, which a simulation never reaches`;
  if (done < transactions) {
    const dropped = `The strategy ${name} dropped ${transactions - done} requests: it must emit every selection`;
    throw new Error(realTimers.seen ? `${realTime}: ${USE_THE_SCHEDULER}` : dropped);
  }
  if (realTimers.seen && typeof strategy !== 'string') {
    warnOnce(`${realTime}: ${USE_THE_SCHEDULER}`);
  }
  return recorder.result(name);
}

/** Each client's gateway peer. A program may have changed the clients or peers since `setupOf` gave them theirs. */
function gatewaysIn({ clients, gateways = [] }: Setup, { peers }: Engine): Peer[] {
  const byId = new Map(peers.map((peer) => [peer.id, peer]));
  const organizations = [...byOrganization(peers).values()];
  return Array.from(
    { length: clients },
    (_, client) => byId.get(gateways[client] ?? '') ?? (organizations[client % organizations.length]?.[0] as Peer),
  );
}

function isOutOfReach({ kind }: PeerError): boolean {
  return kind !== 'rejected';
}
