import { sum } from 'simple-statistics';
import { counted, exact } from '../format';
import { type Content, markup } from '../page/markup';
import { facts, fileLinks, folded, renderPage, type Section, warning } from '../page/page';
import { cautions } from '../parts/cautions';
import { METHOD, scenarioListing } from '../parts/method';
import { resultsTable } from '../parts/resultsTable';
import { figureHtml } from '../plots/figure';
import type { JudgedClaim } from './claims/judge';
import { claimsTables } from './claimsTable';
import type { Evidence } from './evidence';
import { type Experiment, EXPERIMENTS, EXPERIMENTS_FOLDER } from './experiments';
import type { FigureName, PaperFigures } from './figures';
import { headlines, strategyTables } from './summary';

export interface PaperReport {
  readonly evidence: Evidence;
  readonly claims: readonly JudgedClaim[];
  readonly figures: PaperFigures;
  readonly quick: boolean;
}

export const CLAIMS_FILE = 'claims.csv';

export const QUICK_WARNING =
  'The runs of --quick are short, so intervals are wide and more claims are too close to call. The adaptive strategy is ' +
  'still learning for much of such a run, and looks slower than it is. Leave out --quick for figures to quote.';

const NETWORKS = facts([
  ['S1', 'No network delay: only computation and queues count.'],
  ['S2', 'A line: peer p is p + 0.5 ms from every client, one way.'],
  ['S3', 'A real backbone across three continents, with delays along its shortest paths.'],
]);

const SCALING = markup`<p>S2 at load 0.5, growing in one way at a time from eight clients and eight organisations of one peer.
The line grows with the peers, so each added peer is further away than the last. More clients share the same traffic, so
with thousands of them each sends only a few transactions.</p>`;

const READINGS = facts([
  [
    'Load',
    'All clients together send load ÷ 10 transactions per ms. At load 1, asking every peer would saturate them.',
  ],
  ['Peers', 'Each is one first-come, first-served queue, and executes every request in full, spare or not.'],
  ['S3', 'The placement of clients and peers is ours, so figures for S3 can match the paper’s only roughly.'],
  [
    'DSLM',
    'The paper gives no weight for its moving average; ours is 0.5. A peer’s queue is the client’s own pending requests.',
  ],
  ['OOD', 'It counts the way back, as the paper’s equation does and its pseudocode does not.'],
  ['Square wave', 'Load 0.5 is that of the bursts, not the mean over a period.'],
]);

export function paperPage(report: PaperReport): string {
  const { evidence, claims, quick } = report;
  const saved = EXPERIMENTS.map((experiment) => evidence.results[experiment]);
  const runs = saved.flatMap(({ results }) => results);
  const { version, seed } = evidence.results.load;
  return renderPage({
    title: 'Optimal endorsement, reproduced',
    introduction: [
      markup`<p>Which peers should a Hyperledger Fabric client ask to endorse a transaction? This report repeats the simulations
of I. Lotfimahyari and P. Giaccone, <cite>Optimal endorsement for network-wide distributed blockchains</cite>, adds the
adaptive strategy to their five, and holds each of their claims against the outcome.</p>`,
      quick && warning(markup`<b>A quick run.</b> ${QUICK_WARNING}`),
      cautions(runs),
      headlines(evidence, claims),
    ],
    sections: [
      { id: 'strategies', title: 'The strategies', body: strategyTables(evidence) },
      ...experimentSections(report),
      { id: 'claims', title: 'The paper’s claims', body: claimsTables(claims) },
      {
        id: 'method',
        title: 'Method and data',
        body: [
          METHOD,
          markup`<p>Where the paper is silent, we read it like this:</p>${READINGS}
<p>Simulated by rx-endorse ${version} with seed ${seed}: ${counted(runs.length, 'run')}, with
${exact(sum(runs.map(({ transactions }) => transactions)))} measured transactions. Each experiment is a scenario file in the
package’s <code>${EXPERIMENTS_FOLDER}</code>, to copy, edit and run with <code>rx-endorse simulate FILE --report OUT</code>.
Its results lie beside this page, and so does ${fileLinks([CLAIMS_FILE])}.</p>`,
        ],
      },
    ],
  });
}

function experimentSections({ evidence, figures }: PaperReport): Section[] {
  const figure = (name: FigureName): Content => figureHtml(figures[name]);
  const data = (...experiments: Experiment[]): Content =>
    experiments.map((experiment) => {
      const { scenario, results } = evidence.results[experiment];
      const files = fileLinks([`${experiment}.results.csv`, `${experiment}.results.json`]);
      const body = [markup`<p>${files}</p>`, resultsTable(results), scenarioListing(scenario)];
      return folded(`Figures and scenario: ${scenario.name ?? experiment}`, body);
    });
  const described = (experiment: Experiment): Content =>
    markup`<p>${evidence.results[experiment].scenario.description}</p>`;
  const variability = (['bimodal', 'bimodal-exponential', 'log-normal'] as const).map((experiment) => [
    markup`<h3>${evidence.results[experiment].scenario.name}</h3>`,
    [described(experiment), figure(experiment), data(experiment)],
  ]);

  return [
    { id: 'networks', title: 'The networks', body: [NETWORKS, figure('map')] },
    {
      id: 'load',
      title: 'Load',
      body: [
        [described('load'), figure('load')],
        folded('The 99th percentile', figure('load-p99')),
        folded('Requests per transaction', figure('load-requests')),
        data('load'),
      ],
    },
    { id: 'distributions', title: 'Latency distributions', body: figure('distributions') },
    { id: 'scaling', title: 'Scaling', body: [SCALING, figure('scaling'), data('organizations', 'peers', 'clients')] },
    { id: 'variability', title: 'Variable computation times', body: variability },
    {
      id: 'square-wave',
      title: 'Square-wave load',
      body: [described('square-wave'), figure('square-wave'), data('square-wave')],
    },
    {
      id: 'model',
      title: 'The queueing model',
      body: [described('model'), figure('model'), data('model', 'model-majority')],
    },
  ];
}
