import { mean, sum } from 'simple-statistics';
import type { PeerSetup, Setup } from '../setup';
import { scenarioLimits } from './limits';
import { PAPER_SQUARE_WAVE } from '../arrivals';
import type { Settings } from './scenario';
import { refuse } from './settingError';

const DEFAULT_LOAD = 0.5;

export function trafficOf(settings: Settings, peers: readonly PeerSetup[]): Pick<Setup, 'arrivals' | 'load'> {
  const { transactionsPerSecond, arrivals } = settings;
  if (transactionsPerSecond !== undefined && settings.load !== undefined) {
    refuse(['transactionsPerSecond'], 'give this or "load", not both');
  }
  // Sorted, since a sum's last digit depends on its order.
  const meanMs = mean(peers.map((peer) => peer.meanMs).sort((a, b) => a - b));
  const load =
    transactionsPerSecond === undefined ? (settings.load ?? DEFAULT_LOAD) : (transactionsPerSecond * meanMs) / 1000;
  const perMs = load / meanMs;
  const squareWave = arrivals === 'poisson' ? undefined : arrivals === 'square-wave' ? PAPER_SQUARE_WAVE : arrivals;
  const traffic = { load, arrivals: squareWave ? { perMs, squareWave } : { perMs } };

  const runMs = expectedRunMs({ transactions: settings.transactions, ...traffic });
  if (runMs > scenarioLimits.timeMs) {
    refuse(['transactions'], `at this rate they take longer than the limit of ${scenarioLimits.timeMs} ms`);
  }
  if (runMs * sum(peers.map((peer) => peer.backgroundPerMs)) > scenarioLimits.backgroundRequests) {
    refuse(['backgroundLoad'], `more than the limit of ${scenarioLimits.backgroundRequests} requests in one run`);
  }
  return traffic;
}

/** About how much simulated time passes until the last transaction arrives. */
export function expectedRunMs({ transactions, arrivals }: Pick<Setup, 'transactions' | 'arrivals'>): number {
  return transactions / (arrivals.perMs * (arrivals.squareWave?.duty ?? 1));
}
