import { strategyLabel } from '../../format';
import type { Evidence, Observation } from '../evidence';
import { SQUARE_WAVE_TABLE } from '../squareWaveTable';
import { type Claim, noted, type Topic } from './claim';
import { compare, MEAN_LATENCY, measure } from './compare';
import { difference, type Estimate, meanOf } from './estimate';
import { about, CLOSE, HIGHER, LOWER, MUCH_LOWER, SIMILAR } from './expectation';
import { ALL_BUT_OOD, ALL_FIVE, DSLM, OOD, OPEN, RND_HALF, RND_LOAD } from './strategies';

const WAVE = { experiment: 'square-wave' };
const S3 = { ...WAVE, network: 's3' };
const FAR = { ...S3, group: 'far' };

const UNREACHABLE = 'The paper’s figure is below what asking all eight peers would give if they were always idle.';
export const OUR_PLACEMENT = 'Depends on where clients and peers stand, which we had to choose.';

function tableEntries(): Claim[] {
  return SQUARE_WAVE_TABLE.flatMap(({ title, where, paperMs }) =>
    Object.entries(paperMs).map(([strategy, ms]) => {
      const claim = measure(
        `${title}: ${strategyLabel(strategy)}.`,
        { ...where, strategy },
        MEAN_LATENCY,
        about(ms, ' ms'),
      );
      if (where.network === 's3') return noted(claim, OUR_PLACEMENT);
      return strategy === 'ood-half' ? noted(claim, UNREACHABLE) : claim;
    }),
  );
}

function gap(far: Observation, evidence: Evidence): Estimate {
  return difference(meanOf(far), meanOf(evidence.one({ ...far.at, group: 'centred' })));
}

function size({ value, margin }: Estimate): Estimate {
  return { value: Math.abs(value), margin };
}

export const squareWave: Topic = {
  title: 'Square-wave load',
  claims: [
    ...tableEntries(),
    compare(
      'S1 and S2: the wave gives the latencies of a steady load of 0.5.',
      { ...WAVE, ...ALL_FIVE, network: ['s1', 's2'] },
      { experiment: 'load', peers: 'equal', load: 0.5 },
      SIMILAR,
    ),
    noted(
      measure(
        'S3: with OPEN, far clients wait only this much longer than centred ones.',
        { ...FAR, ...OPEN },
        { name: 'Far minus centred', unit: ' ms', of: gap },
        about(6, ' ms'),
      ),
      OUR_PLACEMENT,
    ),
    compare(
      'S3: with RND-load too, a client’s place matters little.',
      { ...FAR, ...RND_LOAD },
      { group: 'centred' },
      CLOSE,
    ),
    compare(
      'S3: with RND-half, a client’s place matters a lot.',
      { ...S3, group: 'centred', ...RND_HALF },
      { group: 'far' },
      MUCH_LOWER,
    ),
    compare(
      'S3: RND-half serves centred clients more slowly than OPEN serves far ones.',
      { ...S3, group: 'centred', ...RND_HALF },
      { ...OPEN, group: 'far' },
      HIGHER,
    ),
    noted(
      measure(
        'S3: a client’s place matters least with OOD-half.',
        { ...FAR, ...ALL_BUT_OOD },
        {
          name: 'Another strategy’s gap between far and centred, minus OOD-half’s',
          unit: ' ms',
          of: (run, evidence) =>
            difference(size(gap(run, evidence)), size(gap(evidence.one({ ...run.at, ...OOD }), evidence))),
        },
        { words: 'smallest gap', least: 0, most: Infinity },
      ),
      OUR_PLACEMENT,
    ),
    compare('S3: DSLM takes four times as long as OPEN.', { ...S3, ...DSLM }, OPEN, about(4, '×')),
    compare('OOD-half is the fastest.', { ...WAVE, ...OOD }, ALL_BUT_OOD, LOWER),
    compare('OPEN is ahead of RND-half and DSLM.', { ...WAVE, ...OPEN }, { strategy: ['rnd-half', 'dslm'] }, LOWER),
    compare(
      'OPEN comes near RND-load and OOD-half.',
      { ...WAVE, ...OPEN },
      { strategy: ['rnd-load', 'ood-half'] },
      CLOSE,
    ),
  ],
};
