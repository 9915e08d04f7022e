import type { Filter } from './evidence';

export interface SquareWaveColumn {
  readonly title: string;
  readonly where: Filter;
  /** The mean latency that the paper gives for each strategy. */
  readonly paperMs: Readonly<Record<string, number>>;
}

const experiment = 'square-wave';

/** The paper's table of latencies under a load that comes and goes. */
export const SQUARE_WAVE_TABLE: readonly SquareWaveColumn[] = [
  {
    title: 'S1',
    where: { experiment, network: 's1' },
    paperMs: { 'ood-half': 1.2, open: 2.9, 'rnd-load': 3.1, 'rnd-half': 3.2, dslm: 10.8 },
  },
  {
    title: 'S2',
    where: { experiment, network: 's2' },
    paperMs: { 'ood-half': 7.1, open: 11.7, 'rnd-load': 11.2, 'rnd-half': 12.2, dslm: 22.8 },
  },
  {
    title: 'S3, centred clients',
    where: { experiment, network: 's3', group: 'centred' },
    paperMs: { 'ood-half': 13.6, open: 17.9, 'rnd-load': 19.2, 'rnd-half': 25.9, dslm: 65.9 },
  },
  {
    title: 'S3, far clients',
    where: { experiment, network: 's3', group: 'far' },
    paperMs: { 'ood-half': 16.9, open: 24.2, 'rnd-load': 23.7, 'rnd-half': 43.6, dslm: 110.3 },
  },
];
