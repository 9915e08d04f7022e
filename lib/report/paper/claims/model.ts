import { bestRedundancy } from '../../../model/bestRedundancy';
import { expectedLatencyMs } from '../../../model/expectedLatencyMs';
import { DEFAULT_MEAN_MS, type QueueingModel } from '../../../model/queueingModel';
import { parsePolicy } from '../../../policy/parse/parsePolicy';
import { satisfies } from '../../../policy/evaluate/satisfies';
import { closedFormCurve, LOADS, ORGANIZATION_COUNTS, predictedMs } from '../closedForm';
import type { Observation } from '../evidence';
import { type Claim, noted, type Topic } from './claim';
import { measure } from './compare';
import { certain, meanOf, quotient } from './estimate';
import { atMost, type Expectation, SIMILAR } from './expectation';
import { type Quantity, weigh } from './weigh';

const AGAINST_FORMULA = {
  name: 'Simulation ÷ formula',
  unit: '×',
  of: (run: Observation) => quotient(meanOf(run), certain(predictedMs(run))),
};
const CALLS_ARRIVE_TOGETHER = 'The formula takes the queues as independent, but a transaction’s calls arrive together.';

/** A claim that the closed form settles, for each Q of the paper at each of `loads`. */
function byFormula(
  says: string,
  loads: readonly number[],
  figure: Quantity & { of: (model: QueueingModel) => number },
  expected: Expectation,
): Claim {
  const cases = ORGANIZATION_COUNTS.flatMap((peers) =>
    loads.map((load) => ({ ...certain(figure.of({ peers, load })), label: `Q = ${peers}, load ${load}` })),
  );
  return { says, judge: () => weigh(figure, cases, expected) };
}

function lowestMs(model: QueueingModel): number {
  return expectedLatencyMs(model, bestRedundancy(model) ?? 1);
}

function costOfHalfMs(model: QueueingModel): number {
  return expectedLatencyMs(model, model.peers / 2) - lowestMs(model);
}

const OVER_THE_BEST = {
  name: 'Extra latency over the best R’s',
  unit: '%',
  of: (model: QueueingModel) => (100 * costOfHalfMs(model)) / lowestMs(model),
};

const OF_COMPUTATION = {
  name: 'Extra latency as a share of the computation time',
  unit: '%',
  of: (model: QueueingModel) => (100 * costOfHalfMs(model)) / DEFAULT_MEAN_MS,
};

function priceOfHalf(load: number, percent: number): Claim[] {
  const expected = atMost(percent, '%');
  return [
    byFormula(
      `At load ${load}, asking half of the peers costs little over the best R.`,
      [load],
      OVER_THE_BEST,
      expected,
    ),
    noted(
      byFormula(
        `At load ${load}, that cost is small if read as a share of the computation time.`,
        [load],
        OF_COMPUTATION,
        expected,
      ),
      'The largest share is that for Q = 8.',
    ),
  ];
}

const standardForm: Claim = {
  says: 'Any policy is equivalent to an OR of ANDs of distinct organisations.',
  note: 'It holds when no organisation occurs twice. Fabric spends each signature once.',
  judge() {
    const endorsers = ['A', 'B'].map((mspId) => ({ mspId, role: 'peer' }) as const);
    const [nested, expanded] = ["AND(OR('A.peer','B.peer'),'B.peer')", "OR(AND('A.peer','B.peer'),'B.peer')"].map(
      (policy) => (satisfies(parsePolicy(policy), endorsers) ? 'accepts' : 'refuses'),
    );
    return {
      paper: 'always',
      test: 'AND(OR(A, B), B) and its expansion, by Fabric’s rules',
      ours: nested === expanded ? 'equivalent' : 'not always',
      detail: `Given one peer each of A and B, the policy ${nested} and its expansion ${expanded}.`,
      verdict: nested === expanded ? 'agrees' : 'partly',
    };
  },
};

export const model: Topic = {
  title: 'The queueing model',
  claims: [
    standardForm,
    noted(
      measure('The closed form gives the latency of 1 out of Q.', { experiment: 'model' }, AGAINST_FORMULA, SIMILAR),
      CALLS_ARRIVE_TOGETHER,
    ),
    noted(
      measure(
        'The closed form gives the latency of k out of Q; here, 5 out of 8.',
        { experiment: 'model-majority' },
        AGAINST_FORMULA,
        SIMILAR,
      ),
      CALLS_ARRIVE_TOGETHER,
    ),
    byFormula(
      'The best R is Q ÷ (2 × load), clipped to Q and rounded.',
      LOADS,
      {
        name: 'Distance from the best whole R',
        unit: '',
        of: (each) => Math.abs(Math.min(each.peers, each.peers / (2 * each.load)) - (bestRedundancy(each) ?? NaN)),
      },
      { words: 'exact', least: -Infinity, most: 0.5 },
    ),
    byFormula('At high load, asking half of the peers is best.', [0.9], OVER_THE_BEST, {
      words: 'optimal',
      least: -Infinity,
      most: 10,
    }),
    ...priceOfHalf(0.5, 8),
    ...priceOfHalf(0.1, 12),
    byFormula(
      'The second request gains more than any further one.',
      LOADS,
      {
        name: 'Gain of the second ÷ the next largest',
        unit: '×',
        of(each) {
          const latencies = closedFormCurve(each).map(({ latencyMs }) => latencyMs);
          const [second = NaN, ...further] = latencies.slice(1).map((ms, index) => (latencies[index] ?? NaN) - ms);
          return second / Math.max(...further);
        },
      },
      { words: 'largest', least: 1, most: Infinity },
    ),
  ],
};
