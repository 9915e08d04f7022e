import { basename, dirname, join } from 'node:path';
import type { SavedResults } from '../sim/sweep/results';
import { dataFiles, prepareFolder, writeFiles } from './files';
import { peersCsv } from './resultsCsv';
import { scenarioPage } from './scenario/scenarioPage';

const HTML = /\.html?$/i;

/**
 * Checks that a report can go to `out`, before a long run, and returns a function that writes one there with its CSV
 * and JSON beside it, and gives the page's path.
 *
 * @param out - An HTML file, or else a folder that gets `report.html`.
 */
export async function reportWriter(out: string): Promise<(saved: SavedResults) => Promise<string>> {
  const [folder, page] = HTML.test(out) ? [dirname(out), basename(out)] : [out, 'report.html'];
  const stem = page.replace(HTML, '');
  await prepareFolder(folder);
  return async (saved) => {
    const data = { ...dataFiles(stem, saved), [`${stem}.peers.csv`]: peersCsv(saved) };
    // The data goes first, so that the run is kept whatever becomes of the page.
    await writeFiles(folder, data);
    await writeFiles(folder, { [page]: scenarioPage(saved, Object.keys(data)) });
    return join(folder, page);
  };
}
