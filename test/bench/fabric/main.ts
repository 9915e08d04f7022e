// Times endorsement on real peers, and prints Markdown. It loads the built package, since tsx slows closures down.
import { Argument, Command, InvalidArgumentError } from 'commander';
import { strategyNamed } from 'rx-endorse';
import { describeMachine } from '../../network/markdown';
import { cases } from './cases';
import { DEFAULT } from './contenders';
import { proofOfConcept } from './proofOfConcept';
import { throughProxy } from './throughProxy';
import { throughput } from './throughput';
import { transactions } from './transactions';
import { versusGateway } from './versusGateway';

const PAPER = 'paper';
const THROUGHPUT = 'throughput';
const TRANSACTIONS = 'transactions';
const PROXY = 'proxy';
const EVERYTHING = [...Object.keys(cases), TRANSACTIONS, THROUGHPUT, PROXY, PAPER];

async function main(chosen: string[], { strategies, scale }: { strategies: string[]; scale: number }): Promise<void> {
  strategies.filter((name) => name !== DEFAULT).forEach((name) => strategyNamed(name));
  const comparisons = chosen.flatMap((name) => cases[name] ?? []);
  console.log(`# Endorsement on real Fabric\n\n${await describeMachine()}`);
  for (const setting of new Set(comparisons.map((each) => each.setting))) {
    const together = comparisons.filter((each) => each.setting === setting);
    console.log(`\n${await versusGateway(together, strategies, scale)}`);
  }
  if (chosen.includes(TRANSACTIONS)) console.log(`\n${await transactions(scale)}`);
  if (chosen.includes(THROUGHPUT)) console.log(`\n${await throughput(scale)}`);
  if (chosen.includes(PROXY)) console.log(`\n${await throughProxy(scale)}`);
  if (chosen.includes(PAPER)) console.log(`\n${await proofOfConcept(scale)}`);
}

function factor(text: string): number {
  if (!(Number(text) >= 0.1 && Number(text) <= 100)) throw new InvalidArgumentError('Give a number from 0.1 to 100.');
  return Number(text);
}

new Command('npm run bench:fabric --')
  .addArgument(new Argument('[case...]', 'the cases to run').choices(EVERYTHING).default(EVERYTHING, 'all'))
  .option('--strategies <a,b>', 'ours, beside the Gateway', (text) => text.split(','), ['open', DEFAULT])
  .option('--scale <factor>', 'multiplies the number of calls', factor, 1)
  .action(main)
  .parseAsync()
  .catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
