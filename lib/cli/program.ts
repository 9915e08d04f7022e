import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { measureCommand } from './measure';
import { modelCommand } from './model';
import { peersCommand } from './peers';
import { policyCommand } from './policy';
import { proxyCommand } from './proxy';
import { reproduceCommand } from './reproduce';
import { simulateCommand } from './simulate';

const manifest = readFileSync(require.resolve('rx-endorse/package.json'), 'utf8');
const { version, description } = JSON.parse(manifest) as { version: string; description: string };

/** Each command loads what it needs only when it runs, so that --help stays quick. */
export const program: Command = new Command('rx-endorse')
  .description(description)
  .version(version)
  .addCommand(simulateCommand)
  .addCommand(reproduceCommand)
  .addCommand(policyCommand)
  .addCommand(modelCommand)
  .addCommand(peersCommand)
  .addCommand(measureCommand)
  .addCommand(proxyCommand);
