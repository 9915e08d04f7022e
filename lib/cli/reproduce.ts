import { Command } from 'commander';
import { wholeNumberIn } from './numberFlags';
import { outputPath } from './outputPath';
import { type RunFlags, withRunFlags } from './runFlags';

interface Flags extends RunFlags {
  readonly out: string;
  readonly quick?: boolean;
  readonly seed?: number;
}

const QUICK_SHARE = 1 / 8;

export const reproduceCommand: Command = withRunFlags(
  new Command('reproduce')
    .description("run the paper's experiments, and write a report that compares its claims with the outcome")
    .option(
      '--out <folder>',
      'where to write report.html, with CSV, JSON and plots beside it',
      outputPath,
      'paper-report',
    )
    .option('--quick', 'run an eighth of the transactions, for a first look')
    .option('--seed <number>', "use this seed in place of the experiments' own", wholeNumberIn(0, 2 ** 32 - 1)),
).action(async (flags: Flags) => {
  const { out, quick = false, seed } = flags;
  const { prepareFolder } = await import('../report/files.js');
  const { byExperiment, readExperiments } = await import('../report/paper/experiments.js');
  const { runScenarios } = await import('./runScenario.js');

  await prepareFolder(out);
  const saved = await runScenarios(await readExperiments({ share: quick ? QUICK_SHARE : 1, seed }), flags);

  const { writePaperReport } = await import('../report/paper/writePaperReport.js');
  const { claimsText } = await import('../report/paper/claimsText.js');
  const { page, claims } = await writePaperReport(byExperiment(saved), out, quick);
  const { QUICK_WARNING } = await import('../report/paper/paperPage.js');
  console.log(
    [claimsText(claims), quick && `warning: ${QUICK_WARNING}`, `Report: ${page}`].filter(Boolean).join('\n\n'),
  );
});
