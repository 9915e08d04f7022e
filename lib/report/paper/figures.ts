import type { NetworkMap } from '../../sim/scenario/geography';
import type { RunResult } from '../../sim/sweep/results';
import { MEAN, type Metric, P99, REQUESTS } from '../parts/metrics';
import { networkMap } from '../parts/networkMap';
import { RunPlots } from '../parts/runPlots';
import { barPlot } from '../plots/barPlot';
import type { Figure, Panel } from '../plots/figure';
import { type Axis, axesOf, type Evidence, type Filter, settingText } from './evidence';
import { type Experiment, setupIn } from './experiments';
import { modelFigure } from './modelFigure';
import { SQUARE_WAVE_TABLE } from './squareWaveTable';

/** The runs of one panel. */
interface Runs {
  readonly title: string;
  readonly where: Filter;
}

interface Sweep extends Runs {
  readonly along: readonly [Axis, label: string];
}

export type FigureName =
  | 'model'
  | 'load'
  | 'load-p99'
  | 'load-requests'
  | 'distributions'
  | 'scaling'
  | 'bimodal'
  | 'bimodal-exponential'
  | 'log-normal'
  | 'square-wave'
  | 'map';
export type PaperFigures = Readonly<Record<FigureName, Figure>>;

const NETWORKS = ['s1', 's2', 's3'];
const BANDS = 'Bands give the 95% confidence interval.';

/** One row of panels, S1 to S3, for each of `rows`. */
function grid(experiment: Experiment, rows: readonly Filter[]): Runs[] {
  return rows.flatMap((row) =>
    NETWORKS.map((network) => {
      const settings: Filter = { ...row, network };
      const title = axesOf(settings).map((axis) => settingText(axis, String(settings[axis])));
      return { title: title.join(', '), where: { experiment, ...settings } };
    }),
  );
}

function byCv(experiment: Experiment, loads: readonly number[]): Sweep[] {
  const rows = loads.map((load) => ({ load }));
  return grid(experiment, rows).map((runs) => ({ ...runs, along: ['cv', 'Coefficient of variation, Cv'] }));
}

const BY_LOAD = grid('load', [{ peers: 'equal' }, { peers: 'mixed' }]).map((runs): Sweep => ({
  ...runs,
  along: ['load', 'Load'],
}));
const DISTRIBUTIONS = grid('load', [
  { peers: 'equal', load: 0.5 },
  { peers: 'equal', load: 0.9 },
]);
const SCALING: readonly Sweep[] = [
  { title: 'More organisations', where: { experiment: 'organizations' }, along: ['organizations', 'Organisations'] },
  {
    title: 'More peers',
    where: { experiment: 'peers' },
    along: ['peersPerOrganization', 'Peers in each organisation'],
  },
  { title: 'More clients', where: { experiment: 'clients' }, along: ['clients', 'Clients'] },
];

/** The figures of the report, by the names of their files. */
export function paperFigures(evidence: Evidence): PaperFigures {
  const plots = new RunPlots(evidence.results.load.results);
  const resultsOf = (where: Filter): RunResult[] => evidence.where(where).map(({ result }) => result);

  function lines(metric: Metric, sweeps: readonly Sweep[], caption: string): Figure {
    const panels = sweeps.map(({ title, where, along: [axis, label] }) => {
      const runs = evidence.where(where).map(({ at, result }) => ({ ...result, x: Number(at[axis]) }));
      return { title, drawing: plots.lines(metric, runs, { label, of: ({ x }) => x }, metric.isLatency) };
    });
    const legend = plots.legendFor(
      metric,
      sweeps.flatMap(({ where }) => resultsOf(where)),
    );
    return { legend, panels, columns: NETWORKS.length, caption };
  }

  const distributions = DISTRIBUTIONS.map(({ title, where }): Panel => ({
    title,
    drawing: plots.distributions(resultsOf(where)),
  }));
  const squareWave = SQUARE_WAVE_TABLE.map(({ title, where, paperMs }): Panel => {
    const bars = evidence.where(where).map(({ result, latency }) => ({
      ...plots.point(MEAN, { ...result, ...latency }),
      reference: paperMs[result.strategy],
    }));
    return { title, drawing: barPlot(bars, MEAN.axis) };
  });
  const s3 = setupIn(evidence.results, 's3');

  return {
    model: modelFigure(evidence),
    load: lines(MEAN, BY_LOAD, `Mean latency against load. ${BANDS}`),
    'load-p99': lines(P99, BY_LOAD, 'The 99th percentile of latency against load.'),
    'load-requests': lines(
      REQUESTS,
      BY_LOAD,
      'What the latency costs: peers execute every request to its end. OPEN, RND-half and OOD-half coincide.',
    ),
    distributions: {
      legend: plots.legend,
      panels: distributions,
      columns: NETWORKS.length,
      caption: 'The latency that a given percentage of the transactions stayed under. The slow tail is on the right.',
    },
    scaling: lines(MEAN, SCALING, `Mean latency as S2 grows. ${BANDS}`),
    bimodal: lines(MEAN, byCv('bimodal', [0.2, 0.8]), `Bimodal times. ${BANDS}`),
    'bimodal-exponential': lines(MEAN, byCv('bimodal-exponential', [0.2, 0.8]), `Bimodal-exponential times. ${BANDS}`),
    'log-normal': lines(MEAN, byCv('log-normal', [0.8]), `Log-normal times. ${BANDS}`),
    'square-wave': {
      legend: [],
      panels: squareWave,
      columns: 2,
      caption:
        'Bars are ours, with the 95% confidence interval. The paper’s figures are the upright ticks, and stand in brackets.',
    },
    map: networkMap(s3, s3.map as NetworkMap, 'S3, with our placement of clients and peers.'),
  };
}
