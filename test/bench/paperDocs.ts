// Brings the plots and the measured tables of docs/paper.md up to date, from a folder that `reproduce` wrote.
import { copyFile, mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { VERDICTS } from '../../lib/report/paper/claims/claim';
import { countOf, judgeClaims } from '../../lib/report/paper/claims/judge';
import { Evidence } from '../../lib/report/paper/evidence';
import { byExperiment, EXPERIMENTS } from '../../lib/report/paper/experiments';
import { adaptiveByExperiment, STANDING_TITLES } from '../../lib/report/paper/summary';
import { readResults } from '../../lib/sim';
import { markdownTable } from '../network/markdown';

const DOCS = join(__dirname, '../../docs');
const PAGE = join(DOCS, 'paper.md');

function tablesOf(evidence: Evidence): Record<string, string> {
  const claims = judgeClaims(evidence);
  const isHeadline = ({ topic }) => topic === claims[0].topic;
  const paperOf = ({ paper, test }) => (/\d/.test(paper) && !/×/.test(paper) ? paper : `${paper}; ${test}`);
  return {
    verdicts: markdownTable([...VERDICTS], [VERDICTS.map((verdict) => String(countOf(claims, verdict)))]),
    headline: markdownTable(
      ['claim', 'paper', 'ours', 'verdict'],
      claims
        .filter((claim) => isHeadline(claim) && claim.verdict !== 'not simulated')
        .map((claim) => [claim.says, paperOf(claim), claim.ours, claim.verdict]),
    ),
    adaptive: markdownTable(['Experiment', ...STANDING_TITLES], adaptiveByExperiment(evidence)),
  };
}

async function update(folder: string): Promise<void> {
  const saved = await Promise.all(EXPERIMENTS.map((name) => readResults(join(folder, `${name}.results.json`))));
  const tables = tablesOf(new Evidence(byExperiment(saved)));
  const page = (await readFile(PAGE, 'utf8')).replace(
    /(<!-- generated: (\w+) -->).*?(<!-- end -->)/gs,
    (_, start, name, end) => [start, tables[name], end].join('\n\n'),
  );
  await writeFile(PAGE, await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }));

  await mkdir(join(DOCS, 'images/paper'), { recursive: true });
  for (const [path, name] of page.matchAll(/images\/paper\/([\w-]+\.svg)/g)) {
    await copyFile(join(folder, 'plots', name), join(DOCS, path));
  }
}

void update(process.argv[2]);
