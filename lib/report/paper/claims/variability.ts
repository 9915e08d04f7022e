import type { Filter } from '../evidence';
import { type Claim, noted, type Topic } from './claim';
import { compare, measure, PEERS_ASKED } from './compare';
import { about, between, CLOSE, HIGHER, LOWER, NO_GAIN, SIMILAR, SLIGHTLY_LOWER } from './expectation';
import { GREEDY_ORACLE } from './load';
import { ALL_BUT_OOD, ALL_FIVE, DSLM, OOD, OPEN, REDUNDANT, RND_HALF, RND_LOAD } from './strategies';

const LOW = { load: 0.2 };
const HIGH = { load: 0.8 };
const STEADIEST = { cv: 0 };
const WILDEST = { cv: 5 };
const VARYING = { cv: [0.5, 1, 2, 5] };

function networksOf(experiment: string): [Filter, Filter, Filter] {
  const inNetwork = (network: string): Filter => ({ experiment, network });
  return [inNetwork('s1'), inNetwork('s2'), inNetwork('s3')];
}

function noGainWhenConstant(s1: Filter): Claim {
  return compare(
    'S1: with constant computation times, redundancy gains nothing.',
    { ...s1, ...REDUNDANT, ...STEADIEST },
    DSLM,
    NO_GAIN,
  );
}

function variabilityHelps(name: string, network: Filter): Claim {
  return compare(
    `${name}: more variable times speed up every redundant strategy.`,
    { ...network, ...REDUNDANT, ...WILDEST },
    STEADIEST,
    LOWER,
  );
}

/** What the paper says in the same way of both bimodal distributions. */
function inS2(s2: Filter): Claim[] {
  return [
    variabilityHelps('S2', s2),
    compare('S2, load 0.2: RND-load is a little ahead of OPEN.', { ...s2, ...LOW, ...RND_LOAD }, OPEN, SLIGHTLY_LOWER),
    compare(
      'S2, load 0.2: OOD-half is a little ahead of RND-load.',
      { ...s2, ...LOW, ...OOD },
      RND_LOAD,
      SLIGHTLY_LOWER,
    ),
    compare('S2, load 0.8: OPEN is a little ahead of RND-load.', { ...s2, ...HIGH, ...OPEN }, RND_LOAD, SLIGHTLY_LOWER),
  ];
}

function inS3(s3: Filter): Claim[] {
  return [
    compare('S3, load 0.2: OPEN comes near OOD-half.', { ...s3, ...LOW, ...OPEN }, OOD, CLOSE),
    compare('S3, load 0.2: RND-load matches OPEN.', { ...s3, ...LOW, ...RND_LOAD }, OPEN, SIMILAR),
    compare('S3, load 0.8: queues put RND-load behind OPEN.', { ...s3, ...HIGH, ...RND_LOAD }, OPEN, HIGHER),
    noted(compare('S3: OOD-half is the fastest at both loads.', { ...s3, ...OOD }, ALL_BUT_OOD, LOWER), GREEDY_ORACLE),
  ];
}

function bimodalClaims([s1, s2, s3] = networksOf('bimodal')): Claim[] {
  return [
    noGainWhenConstant(s1),
    compare(
      'S1, load 0.8: with constant times, blind spares lengthen the queues.',
      { ...s1, ...HIGH, ...STEADIEST, strategy: ['rnd-half', 'rnd-load'] },
      DSLM,
      HIGHER,
    ),
    variabilityHelps('S1', s1),
    noted(
      compare(
        'S1: the redundant strategies are alike, at either load.',
        { ...s1, strategy: ['rnd-half', 'rnd-load', 'ood-half'] },
        OPEN,
        CLOSE,
      ),
      'Read as alike among themselves, not from one load to the other.',
    ),
    compare('S2: redundancy gains even with constant times.', { ...s2, ...REDUNDANT, ...STEADIEST }, DSLM, LOWER),
    ...inS2(s2),
    noted(
      measure(
        'At load 0.8, RND-load asks this many peers on average.',
        { ...s2, ...HIGH, ...STEADIEST, ...RND_LOAD },
        PEERS_ASKED,
        about(5.7, ''),
      ),
      'The paper’s own rule, Q ÷ (2 × load), gives 5 at this load, and 5.7 at load 0.7.',
    ),
    compare('S3: variability affects no strategy.', { ...s3, ...ALL_FIVE, ...VARYING }, STEADIEST, SIMILAR),
    compare(
      'S3, load 0.2: RND-half takes over twice as long as OPEN.',
      { ...s3, ...LOW, ...RND_HALF },
      OPEN,
      between(2, Infinity, '×'),
    ),
    ...inS3(s3),
  ];
}

function bimodalExponentialClaims([s1, s2, s3] = networksOf('bimodal-exponential')): Claim[] {
  const everywhere = { experiment: 'bimodal-exponential' };
  return [
    compare(
      'At Cv 0 the results are those of plain exponential times.',
      { ...everywhere, ...ALL_FIVE, ...STEADIEST },
      { experiment: 'load', peers: 'equal' },
      SIMILAR,
    ),
    compare('Redundancy gains in every network.', { ...everywhere, ...REDUNDANT }, DSLM, LOWER),
    compare(
      'S1 and S2: more variable times slow DSLM down.',
      { ...everywhere, network: ['s1', 's2'], ...DSLM, ...WILDEST },
      STEADIEST,
      HIGHER,
    ),
    variabilityHelps('S1', s1),
    compare(
      'S1, load 0.2: RND-load is a little ahead of OPEN and RND-half.',
      { ...s1, ...LOW, ...RND_LOAD },
      { strategy: ['open', 'rnd-half'] },
      SLIGHTLY_LOWER,
    ),
    compare(
      'S1, load 0.2: OOD-half is a little ahead of RND-load.',
      { ...s1, ...LOW, ...OOD },
      RND_LOAD,
      SLIGHTLY_LOWER,
    ),
    compare('S1, load 0.8: queues put RND-load behind OPEN.', { ...s1, ...HIGH, ...RND_LOAD }, OPEN, HIGHER),
    compare('S2, load 0.2: OPEN is a little ahead of RND-half.', { ...s2, ...LOW, ...OPEN }, RND_HALF, SLIGHTLY_LOWER),
    ...inS2(s2),
    compare('S3: variability affects no redundant strategy.', { ...s3, ...REDUNDANT, ...VARYING }, STEADIEST, SIMILAR),
    compare('S3, load 0.2: RND-half takes twice as long as OPEN.', { ...s3, ...LOW, ...RND_HALF }, OPEN, about(2, '×')),
    ...inS3(s3),
  ];
}

function logNormalClaims([s1] = networksOf('log-normal')): Claim[] {
  return [
    compare(
      'The results are like the bimodal ones at load 0.8.',
      { experiment: 'log-normal', ...ALL_FIVE },
      { experiment: 'bimodal' },
      CLOSE,
    ),
    noGainWhenConstant(s1),
    variabilityHelps('S1', s1),
  ];
}

export const variability: readonly Topic[] = [
  { title: 'Bimodal computation times', claims: bimodalClaims() },
  { title: 'Bimodal-exponential computation times', claims: bimodalExponentialClaims() },
  { title: 'Log-normal computation times', claims: logNormalClaims() },
];
