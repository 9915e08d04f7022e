import type { Filter } from '../evidence';
import { noted, type Topic } from './claim';
import { compare, compareRatios, MEAN_LATENCY, measure, PEERS_ASKED } from './compare';
import {
  about,
  between,
  CLOSE,
  HIGHER,
  LOWER,
  MUCH_LOWER,
  NO_GAIN,
  SIMILAR,
  SLIGHTLY_HIGHER,
  SLIGHTLY_LOWER,
} from './expectation';
import { ALL_BUT_OOD, ALL_FIVE, DSLM, OOD, OPEN, RANDOM, REDUNDANT, RND_HALF, RND_LOAD } from './strategies';

const LOW = { load: [0.1, 0.2] };
const HIGH = { load: [0.8, 0.9] };
const equal = (network: string): Filter => ({ experiment: 'load', peers: 'equal', network });
const mixed = (network: string | string[]): Filter => ({ experiment: 'load', peers: 'mixed', network });
const [S1, S2, S3] = [equal('s1'), equal('s2'), equal('s3')];
const EVERYWHERE = mixed(['s1', 's2', 's3']);

export const GREEDY_ORACLE = 'The oracle is greedy, not a bound: its spares can clog peers that other clients need.';

export const equalPeers: Topic = {
  title: 'Load, with equal peers',
  claims: [
    measure(
      'S1: at load 0.1, DSLM takes one computation time.',
      { ...S1, ...DSLM, load: 0.1 },
      MEAN_LATENCY,
      about(10, ' ms'),
    ),
    compare('S1: load slows DSLM only a little.', { ...S1, ...DSLM, load: 0.9 }, { load: 0.1 }, SLIGHTLY_HIGHER),
    compare(
      'S1: DSLM is several times slower than any redundant strategy.',
      { ...S1, ...DSLM },
      REDUNDANT,
      between(2, 6, '×'),
    ),
    compare('S1: OOD-half is the fastest.', { ...S1, ...OOD }, ALL_BUT_OOD, LOWER),
    measure('At low load, RND-load asks every peer.', { ...S1, ...RND_LOAD, ...LOW }, PEERS_ASKED, about(8, '')),
    measure(
      'At load 0.9, RND-load asks barely more than half of the peers.',
      { ...S1, ...RND_LOAD, load: 0.9 },
      PEERS_ASKED,
      { words: 'nearly 4', least: 3.5, most: 4.5 },
    ),
    compare('S1: at low load, RND-load comes near OOD-half.', { ...S1, ...RND_LOAD, ...LOW }, OOD, CLOSE),
    compare('S1: load slows both random strategies.', { ...S1, ...RANDOM, load: 0.9 }, { load: 0.1 }, HIGHER),
    compare('S1: at high load, RND-load matches RND-half.', { ...S1, ...RND_LOAD, ...HIGH }, RND_HALF, SIMILAR),
    compare(
      'S1: at low load, OPEN has a small lead on RND-half.',
      { ...S1, ...OPEN, ...LOW },
      RND_HALF,
      SLIGHTLY_LOWER,
    ),
    compareRatios(
      'S1: OPEN’s lead on RND-half grows with load.',
      { ...S1, ...OPEN, load: 0.9 },
      RND_HALF,
      { load: 0.1 },
      LOWER,
    ),

    compare('S2: OOD-half is the fastest.', { ...S2, ...OOD }, ALL_BUT_OOD, LOWER),
    compare('S2: DSLM is two to three times slower than the rest.', { ...S2, ...DSLM }, REDUNDANT, between(2, 3, '×')),
    compareRatios(
      'Redundancy gains less over DSLM in S2 than in S1.',
      { ...S2, ...DSLM },
      OPEN,
      { network: 's1' },
      LOWER,
    ),
    compare(
      'S2: at low load, OPEN has a small lead on RND-half.',
      { ...S2, ...OPEN, ...LOW },
      RND_HALF,
      SLIGHTLY_LOWER,
    ),
    compare('S2: at high load, OPEN matches RND-half.', { ...S2, ...OPEN, ...HIGH }, RND_HALF, SIMILAR),

    noted(compare('S3: OOD-half is the fastest.', { ...S3, ...OOD }, ALL_BUT_OOD, LOWER), GREEDY_ORACLE),
    compare(
      'S3: DSLM takes at least twice as long as the rest.',
      { ...S3, ...DSLM },
      REDUNDANT,
      between(2, Infinity, '×'),
    ),
    noted(
      compareRatios(
        'Redundancy gains less over DSLM in S3 than in S1 or S2.',
        { ...S3, ...DSLM },
        OPEN,
        { network: ['s1', 's2'] },
        LOWER,
      ),
      'Taken as a ratio of latencies, with OPEN for the redundant strategies.',
    ),
    compare(
      'S3: at low load, OPEN matches RND-load with half the requests.',
      { ...S3, ...OPEN, ...LOW },
      RND_LOAD,
      SIMILAR,
    ),
    compare('S3: at high load, OPEN is far ahead of RND-load.', { ...S3, ...OPEN, ...HIGH }, RND_LOAD, MUCH_LOWER),
    compare('S3: OPEN is far ahead of RND-half at every load.', { ...S3, ...OPEN }, RND_HALF, MUCH_LOWER),
  ],
};

export const mixedPeers: Topic = {
  title: 'Load, with mixed peers',
  claims: [
    compare(
      'DSLM gains nothing from having fast peers among slow ones.',
      { ...EVERYWHERE, ...DSLM },
      { peers: 'equal' },
      NO_GAIN,
    ),
    compare(
      'Every redundant strategy gains from mixed peers, in each network.',
      { ...EVERYWHERE, ...REDUNDANT },
      { peers: 'equal' },
      LOWER,
    ),
    noted(
      compare('OOD-half is the fastest in each network.', { ...EVERYWHERE, ...OOD }, ALL_BUT_OOD, LOWER),
      GREEDY_ORACLE,
    ),
    compare('S1 and S2: RND-load is ahead of RND-half.', { ...mixed(['s1', 's2']), ...RND_LOAD }, RND_HALF, LOWER),
    compare('S1: OPEN is ahead of both random strategies at every load.', { ...mixed('s1'), ...OPEN }, RANDOM, LOWER),
    compare('S2: OPEN is ahead of both random strategies at every load.', { ...mixed('s2'), ...OPEN }, RANDOM, LOWER),
    compare('S2: OPEN comes near OOD-half.', { ...mixed('s2'), ...OPEN }, OOD, CLOSE),
    compare(
      'S3: distance dominates, so mixing the peers changes little.',
      { ...mixed('s3'), ...ALL_FIVE },
      { peers: 'equal' },
      SIMILAR,
    ),
  ],
};
