import type { Evidence, Filter } from '../evidence';
import { type Claim, noted, notSimulated, type Topic } from './claim';
import { compare, runLabel } from './compare';
import { certain, isFigure, meanOf, quotient } from './estimate';
import { about, between, CLOSE, LOWER } from './expectation';
import { DSLM, OOD, OPEN } from './strategies';
import { type Case, weigh } from './weigh';

/** The percentage by which each run of OPEN in `where` is faster than DSLM, the largest first. */
export function savingsOverDslm(evidence: Evidence, where: Filter = {}): Case[] {
  const runs = { ...where, ...OPEN };
  return evidence
    .where(runs)
    .map((run) => {
      const ratio = quotient(meanOf(run), meanOf(evidence.one({ ...run.at, ...DSLM })));
      return { ...ratio, value: 100 * (1 - ratio.value), margin: 100 * ratio.margin, label: runLabel(run, runs) };
    })
    .filter(isFigure)
    .sort((a, b) => b.value - a.value);
}

function upTo70(says: string, where: Filter): Claim {
  const judge: Claim['judge'] = (evidence) => {
    const savings = savingsOverDslm(evidence, where);
    const quantity = { name: 'The largest saving', unit: '%' };
    const finding = weigh(quantity, savings.slice(0, 1), { ...between(70, Infinity, '%'), words: 'up to 70%' });
    const least = savings.at(-1)?.value.toFixed(0) ?? '–';
    const detail = `Largest at: ${savings[0]?.label ?? '–'}. The smallest of ${savings.length} savings is ${least}%.`;
    return { ...finding, ours: `up to ${finding.ours}`, detail };
  };
  return { says, judge };
}

const TESTBED_MS = { rndHalf: 115, open: 94 };

export const headline: Topic = {
  title: 'Headline claims',
  claims: [
    noted(
      upTo70('OPEN cuts latency against DSLM, the earlier state of the art.', {}),
      'The abstract’s figure, taken over every experiment. A larger saving bears it out.',
    ),
    upTo70('OPEN cuts latency against DSLM in S3 at load 0.8 with bimodal times, where the paper derives its figure.', {
      experiment: 'bimodal',
      network: 's3',
      load: 0.8,
    }),
    upTo70('OPEN cuts latency against DSLM in S3 at load 0.8 with bimodal-exponential times.', {
      experiment: 'bimodal-exponential',
      network: 's3',
      load: 0.8,
    }),
    compare('OPEN is ahead of DSLM in every scenario.', OPEN, DSLM, LOWER),
    compare('OPEN comes near the oracle in every scenario.', OPEN, OOD, CLOSE),
    notSimulated(
      'OPEN costs next to nothing to implement, unlike the oracle.',
      'negligible overhead',
      'A statement on engineering, with no figure to test.',
    ),
  ],
};

export const testbed: Topic = {
  title: 'Proof of concept',
  claims: [
    notSimulated(
      'On eight real peers under uneven background load, OPEN is ahead of RND-half.',
      `${TESTBED_MS.open} ms (87 to 101) against ${TESTBED_MS.rndHalf} ms (110 to 120)`,
      'Needs real peers: the project’s Fabric benchmark runs this experiment.',
    ),
    {
      says: 'On real peers, the drop from 115 to 94 ms is a saving of this size.',
      note: 'Arithmetic on the paper’s own figures. It divides by OPEN’s latency, not by RND-half’s.',
      judge: () =>
        weigh(
          { name: 'Saving', unit: '%' },
          [certain(100 * (1 - TESTBED_MS.open / TESTBED_MS.rndHalf))],
          about(22, '%'),
        ),
    },
  ],
};
