import { Command } from 'commander';
import { outputPath } from './outputPath';
import { type RunFlags, withRunFlags } from './runFlags';

interface Flags extends RunFlags {
  readonly json?: boolean;
  readonly report?: string;
  readonly strategy?: readonly string[];
}

const example = `
Every key of a scenario has a default, and docs/scenarios.md lists them all. For example:

  network: s3
  policy: MAJORITY Endorsement
  strategies: [open, dslm]
  sweep: { load: [0.1, 0.5] }`;

export const simulateCommand: Command = withRunFlags(
  new Command('simulate')
    .description('compare strategies on a simulated network')
    .argument('[file]', 'a YAML or JSON scenario, or - for standard input (default: 8 clients and 8 peers in S2)')
    .option(
      '--strategy <file>',
      'also run the strategies that this JavaScript module exports, or one as FILE#EXPORT; may be repeated',
      (file: string, earlier?: readonly string[]) => [...(earlier ?? []), file],
    )
    .option('--json', 'print the results, with the scenario and the seed, as JSON')
    .option(
      '--report <out>',
      'write an HTML report to this .html file or folder, with CSV and JSON beside it (as the last word: report.html)',
      outputPath,
    ),
)
  .addHelpText('after', example)
  .action(async (file: string | undefined, flags: Flags) => {
    const { scenarioFrom, runScenario, strategiesFrom } = await import('./runScenario.js');
    const { answerLines, noteText, resultsText } = await import('./resultsText.js');
    const strategies = await strategiesFrom(flags.strategy);
    const scenario = await scenarioFrom(file, Object.keys(strategies));
    const writeReport =
      flags.report === undefined
        ? undefined
        : await (await import('../report/reportWriter.js')).reportWriter(flags.report);
    const saved = await runScenario(scenario, flags, strategies);
    console.log(flags.json ? JSON.stringify(saved, null, 2) : resultsText(saved));
    if (flags.json)
      [...(saved.notes ?? []).map(noteText), ...answerLines(saved)].forEach((line) => console.error(line));
    if (writeReport) console.error(`Report: ${await writeReport(saved)}`);
  });
