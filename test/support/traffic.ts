import { endorse, seededRandom, strategyNamed } from '../../lib';
import {
  parseScenario,
  poissonArrivals,
  setupOf,
  SimulatedLedger,
  simulatedNetwork,
  VirtualScheduler,
} from '../../lib/sim';
import { filter, Subject, takeWhile } from 'rxjs';
import { mean } from 'simple-statistics';

/** Simulated peers on a virtual clock, for traffic that a scenario cannot describe. */
async function stage(scenario) {
  const setup = setupOf(await parseScenario(scenario));
  const scheduler = new VirtualScheduler();
  const network = simulatedNetwork(setup, scheduler, setup.seed);
  const ledger = new SimulatedLedger(scheduler, setup.ledger);
  const outcomes = [];
  let calls = 0;

  /** Returns a function that sends one request from this client. */
  function connect(client, strategy, { home, ...options } = {}, onOutcome = () => undefined) {
    const requests$ = new Subject();
    const given = {
      peers: network.peers,
      policy: setup.policy,
      strategy: typeof strategy === 'string' ? strategyNamed(strategy) : strategy,
      transport: network.transportFor(client),
      channelRate: ledger.watch(),
      scheduler,
      random: seededRandom(setup.seed, 100 + client),
      observer: { next: ({ selection }) => (calls += selection?.chosen.length ?? 0) },
    };
    requests$.pipe(endorse({ ...given, ...options })).subscribe((outcome) => {
      outcomes.push(outcome);
      if (outcome.ok) ledger.commit();
      onOutcome();
    });
    return () => requests$.next({ payload: scheduler.now(), home });
  }
  return { setup, scheduler, outcomes, connect, calls: () => calls };
}

/** One client whose callers each send their next request when the last has its outcome, after a pause about so long. */
export async function closedLoop(scenario, strategy, { callers, requests, warmUp = 0, pauseMs = 0, ...options }) {
  const { setup, scheduler, outcomes, connect, calls } = await stage(scenario);
  const random = seededRandom(setup.seed, 99);
  let left = requests;
  const next = () => left-- > 0 && scheduler.schedule(send, 2 * pauseMs * random());
  const send = connect(0, strategy, options, next);
  Array.from({ length: callers }, next);
  scheduler.flush();
  const latenciesMs = outcomes.slice(warmUp).map(({ latencyMs }) => latencyMs);
  return { meanMs: mean(latenciesMs), maxMs: Math.max(...latenciesMs), requestsPerTransaction: calls() / requests };
}

const BURST = { fromMs: 120_000, toMs: 125_000, factor: 10, endMs: 200_000 };
const WINDOW_MS = 1000;
const NORMAL_WITHIN = 1.5;

/**
 * How long after a burst the strategy is back to normal: from then on, for three windows in a row, the requests of a
 * window take at most 1.5 times its own mean before the burst. `toLevelMs` gives the time to any other mean.
 */
export async function burst(scenario, strategy) {
  const { setup, scheduler, outcomes, connect } = await stage(scenario);
  const senders = Array.from({ length: setup.clients }, (_, client) => connect(client, strategy));
  const random = seededRandom(setup.seed, 99);
  const isBursting = () => scheduler.now() >= BURST.fromMs && scheduler.now() < BURST.toMs;
  poissonArrivals({ perMs: BURST.factor * setup.arrivals.perMs }, scheduler, random)
    .pipe(
      takeWhile(() => scheduler.now() < BURST.endMs),
      filter(() => isBursting() || random() < 1 / BURST.factor),
    )
    .subscribe(() => senders[Math.floor(random() * senders.length)]());
  scheduler.flush();

  const meanOf = (fromMs, toMs) =>
    mean(outcomes.filter(({ request: { payload } }) => payload >= fromMs && payload < toMs).map((o) => o.latencyMs));
  const normalMs = meanOf(BURST.fromMs / 2, BURST.fromMs);
  const after = Array.from({ length: (BURST.endMs - BURST.toMs) / WINDOW_MS }, (_, at) =>
    meanOf(BURST.toMs + at * WINDOW_MS, BURST.toMs + (at + 1) * WINDOW_MS),
  );
  function toLevelMs(levelMs) {
    const first = after.findIndex((_, at) => after.slice(at, at + 3).every((ms) => ms <= NORMAL_WITHIN * levelMs));
    return first < 0 ? Infinity : (first + 1) * WINDOW_MS;
  }
  return { normalMs, recoveryMs: toLevelMs(normalMs), toLevelMs, failed: outcomes.filter(({ ok }) => !ok).length };
}
