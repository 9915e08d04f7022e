import { mean } from 'simple-statistics';
import { bimodalModes, logNormalParameters } from '../../../sim/scenario/distributions';
import { measured } from '../../format';
import type { Evidence } from '../evidence';
import { setupIn } from '../experiments';
import { type Claim, noted, type Topic } from './claim';
import { certain } from './estimate';
import { about, type Expectation } from './expectation';
import { OUR_PLACEMENT } from './squareWave';
import { weigh } from './weigh';

const MEAN_MS = 10;
const ROUNDING: Expectation = { words: 'its table', least: 0.98, most: 1.02 };

/** The paper's table: for each Cv, the chance of the short time, the short time and the long time. */
const BIMODAL_TABLE = [
  [0, 0.5, 10, 10],
  [0.5, 0.6, 5.9, 16.1],
  [1, 0.75, 4.2, 27.3],
  [2, 0.9, 3.4, 70],
  [5, 0.98, 2.85, 360],
] as const;

/** The paper's table: for each Cv, the mean and standard deviation of the logarithm. */
const LOG_NORMAL_TABLE = [
  [0.001, 2.3025, 0.001],
  [0.5, 2.191, 0.472],
  [1, 1.956, 0.832],
  [2, 1.498, 1.268],
  [5, 0.673, 1.805],
] as const;

function table(says: string, rows: readonly (readonly [number, ...number[]])[], ours: (cv: number) => number[]): Claim {
  const cases = rows.flatMap(([cv, ...theirs]) =>
    ours(cv).map((value, index) => ({ ...certain(value / (theirs[index] ?? NaN)), label: `Cv ${cv}` })),
  );
  return { says, judge: () => weigh({ name: 'Each of our parameters ÷ the paper’s', unit: '×' }, cases, ROUNDING) };
}

function roundTrips(evidence: Evidence, network: string): number[] {
  const { clients, peers, delayMs } = setupIn(evidence.results, network);
  return Array.from({ length: clients }, (_, client) => peers.map((_, peer) => 2 * delayMs(client, peer))).flat();
}

/** The paper does not say whether it counts the way back, so the nearer reading is the one judged. */
function delays(says: string, network: string, statistic: 'Mean' | 'Longest', expectedMs: number): Claim {
  const judge: Claim['judge'] = (evidence) => {
    const trips = roundTrips(evidence, network);
    const roundTripMs = statistic === 'Mean' ? mean(trips) : Math.max(...trips);
    const oneWayMs = roundTripMs / 2;
    const nearerMs = Math.abs(oneWayMs - expectedMs) < Math.abs(roundTripMs - expectedMs) ? oneWayMs : roundTripMs;
    const quantity = { name: `${statistic} delay, one way or both`, unit: ' ms' };
    const detail = `One way ${measured(oneWayMs)} ms, there and back ${measured(roundTripMs)} ms.`;
    return { ...weigh(quantity, [certain(nearerMs)], about(expectedMs, ' ms')), detail };
  };
  return { says, judge };
}

export const setting: Topic = {
  title: 'The setting',
  claims: [
    table('The bimodal parameters for each Cv, at a mean of 10 ms.', BIMODAL_TABLE, (cv) => {
      const { longShare, shortMs, longMs } = bimodalModes(MEAN_MS, cv);
      return [1 - longShare, shortMs, longMs];
    }),
    table('The log-normal parameters for each Cv, at a mean of 10 ms.', LOG_NORMAL_TABLE, (cv) =>
      logNormalParameters(MEAN_MS, cv),
    ),
    delays('S2: the network takes about as long as the computation.', 's2', 'Mean', MEAN_MS),
    noted(delays('S3: the average network delay.', 's3', 'Mean', 50), OUR_PLACEMENT),
    noted(
      delays('S3: delays reach 7 computation times, as one passage has it.', 's3', 'Longest', 7 * MEAN_MS),
      OUR_PLACEMENT,
    ),
    noted(
      delays('S3: delays reach 10 computation times, as another passage has it.', 's3', 'Longest', 10 * MEAN_MS),
      OUR_PLACEMENT,
    ),
  ],
};
