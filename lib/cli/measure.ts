import { Command } from 'commander';
import type { MeasureFlags } from './measure/run';
import { wholeNumberIn } from './numberFlags';
import { outputPath } from './outputPath';
import { peersCommand } from './peers';

const NOTES = `
Every peer runs the call, so choose one that is typical and whose arguments they may all see. Nothing is submitted.

Example:
  rx-endorse measure -C mychannel -n basic --profile connection-org1.yaml --user users/User1/msp \\
    --call ReadAsset asset1 --out my.yaml
  rx-endorse simulate my.yaml --report my.html`;

export const measureCommand: Command = new Command('measure')
  .summary('write a scenario of a real Fabric channel')
  .description('Time a chaincode call on each peer of a channel, and write what was found as a scenario to simulate.')
  .argument('[args...]', 'after --, further arguments of the call, such as those that begin with a dash')
  .requiredOption('-n, --chaincode <name>', 'the chaincode to call')
  .requiredOption('--call <function...>', 'the function to call, then its arguments')
  .option('--out <file>', 'where to write the scenario (default: standard output)', outputPath)
  .option('--samples <count>', 'proposals to time on each peer', wholeNumberIn(1, 1000), 100)
  .addHelpText('after', NOTES)
  .action(async (args: string[], flags: MeasureFlags) => (await import('./measure/run.js')).run(args, flags));

peersCommand.options
  .filter(({ long }) => long !== '--json' && long !== '--chaincode')
  .forEach((connectionFlag) => measureCommand.addOption(connectionFlag));
