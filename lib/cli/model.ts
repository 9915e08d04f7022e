import { Command } from 'commander';
import { DEFAULT_MEAN_MS, DEFAULT_NEEDED, type QueueingModel } from '../model/queueingModel';
import { anyNumber } from './numberFlags';

interface Flags extends Required<QueueingModel> {
  readonly asked?: number;
  readonly json?: boolean;
}

const example = `
The model has equal peers, exponential computation times and no network delay; see docs/paper.md. For example:

  rx-endorse model --peers 16 --needed 2 --load 0.9`;

export const modelCommand: Command = new Command('model')
  .description('work out how many peers to ask, from a queueing model')
  .option('--peers <count>', 'Q, the peers to choose from', anyNumber, 8)
  .option('--needed <count>', 'k, the endorsements that a transaction needs', anyNumber, DEFAULT_NEEDED)
  .option('--load <number>', 'transactions per ms of all clients, times the mean computation time', anyNumber, 0.5)
  .option('--mean-ms <ms>', "a peer's mean computation time", anyNumber, DEFAULT_MEAN_MS)
  .option('--asked <count>', 'R, the peers to ask: show only this choice beside the best', anyNumber)
  .option('--json', 'print the figures as JSON')
  .addHelpText('after', example)
  .action(async ({ asked, json, ...model }: Flags) => {
    const { modelReport } = await import('./model/modelReport.js');
    const { modelText } = await import('./model/modelText.js');
    const report = modelReport(model, asked);
    console.log(json ? JSON.stringify(report, null, 2) : modelText(report));
  });
