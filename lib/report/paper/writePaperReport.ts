import { join } from 'node:path';
import { dataFiles, writeFiles } from '../files';
import { figureSvg } from '../plots/figure';
import { judgeClaims, type JudgedClaim } from './claims/judge';
import { claimsCsv } from './claimsTable';
import { Evidence } from './evidence';
import { EXPERIMENTS, type PaperResults } from './experiments';
import { paperFigures } from './figures';
import { CLAIMS_FILE, paperPage } from './paperPage';

const PAGE_FILE = 'report.html';

/** Writes the page, each experiment's CSV and JSON, the claims as CSV, and each figure as `plots/*.svg`. */
export async function writePaperReport(
  results: PaperResults,
  folder: string,
  quick: boolean,
): Promise<{ page: string; claims: JudgedClaim[] }> {
  // The data goes first, so that the runs are kept whatever becomes of the page.
  for (const experiment of EXPERIMENTS) await writeFiles(folder, dataFiles(experiment, results[experiment]));

  const evidence = new Evidence(results);
  const claims = judgeClaims(evidence);
  const figures = paperFigures(evidence);
  await writeFiles(folder, {
    [PAGE_FILE]: paperPage({ evidence, claims, figures, quick }),
    [CLAIMS_FILE]: claimsCsv(claims),
    ...Object.fromEntries(Object.entries(figures).map(([name, figure]) => [`plots/${name}.svg`, figureSvg(figure)])),
  });
  return { page: join(folder, PAGE_FILE), claims };
}
