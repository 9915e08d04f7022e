import { isOracle } from '../../sim/strategyNames';
import type { SavedResults } from '../../sim/sweep/results';
import { counted } from '../format';
import { markup } from '../page/markup';
import { fileLinks, folded, renderPage, warning } from '../page/page';
import { cautions } from '../parts/cautions';
import { METHOD, scenarioListing } from '../parts/method';
import { resultsTable } from '../parts/resultsTable';
import { RunPlots } from '../parts/runPlots';
import { answer } from './answer';
import { groupRuns, sample } from './cells';
import { clients } from './clients';
import { comparison, distributions } from './comparison';
import { highlights } from './highlights';
import { network } from './network';
import { peerShares } from './peerShares';

const MOST_CELLS = 300;
/** A longer table starts folded. */
const OPEN_ROWS = 30;

/** The report of any scenario, which links to `dataFiles` beside it. */
export function scenarioPage(
  { scenario, results, seed, version, notes }: SavedResults,
  dataFiles: readonly string[],
): string {
  const plots = new RunPlots(results);
  const { shown, note } = sample(groupRuns(results), MOST_CELLS, 'cells');
  const numbers = [note, resultsTable(shown.flatMap((cell) => cell.results))];
  const opening = answer(scenario, results).map(
    ({ lead, rest }) => markup`<p>${lead && markup`<b>${lead}</b>`}${rest}</p>`,
  );
  return renderPage({
    title: scenario.name ?? 'Endorser selection on a simulated network',
    introduction: [
      opening.length > 0 && markup`<div class="answer">${opening}</div>`,
      scenario.description !== undefined && markup`<p>${scenario.description}</p>`,
      notes?.map((note) => warning(markup`${note}`)),
      cautions(results),
      scenario.strategies.length > 1 && highlights(results),
      scenario.strategies.some(isOracle) &&
        markup`<small>OOD is an oracle that sees the future. It is plotted for reference, and not ranked.</small>`,
    ],
    sections: [
      {
        id: 'results',
        title: 'Results',
        body: [
          comparison(results, plots),
          results.length > OPEN_ROWS ? folded(`The figures of ${counted(results.length, 'run')}`, numbers) : numbers,
        ],
      },
      { id: 'distributions', title: 'Latency distributions', body: distributions(results, plots) },
      { id: 'peers', title: 'Work of each peer', body: peerShares(results) },
      { id: 'network', title: 'The network', body: network(scenario) },
      { id: 'clients', title: 'The clients', body: clients(scenario) },
      {
        id: 'method',
        title: 'Method and data',
        body: [
          METHOD,
          markup`<p>Simulated by rx-endorse ${version} with seed ${seed}. Beside this page: ${fileLinks(dataFiles)}.</p>`,
          folded('The scenario, with its defaults', scenarioListing(scenario)),
        ],
      },
    ],
  });
}
