import { Command } from 'commander';
import { type RunFlags, withRunFlags } from './runFlags';

interface Flags extends RunFlags {
  readonly json?: boolean;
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
    .option('--json', 'print the results, with the scenario and the seed, as JSON'),
)
  .addHelpText('after', example)
  .action(async (file: string | undefined, flags: Flags) => {
    const { scenarioFrom, runScenario } = await import('./runScenario.js');
    const { resultsText } = await import('./resultsText.js');
    const saved = await runScenario(await scenarioFrom(file), flags);
    console.log(flags.json ? JSON.stringify(saved, null, 2) : resultsText(saved));
  });
