import { Command, InvalidArgumentError } from 'commander';
import { wholeNumberIn } from './numberFlags';
import type { PolicyQuestions } from './policy/policyReport';

interface Flags extends PolicyQuestions {
  readonly json?: boolean;
}

const MAX_ORGANIZATIONS = 10_000;
const MAX_PEERS_EACH = 100;
const MAX_STATEMENTS = 100_000;

const example = `
The exit code is 0 whether or not the endorsers pass; see docs/policies.md. For example:

  rx-endorse policy "AND('Org1MSP.peer', OR('Org2MSP.peer', 'Org3MSP.peer'))" --endorsers Org1MSP,Org3MSP
  rx-endorse policy MAJORITY Endorsement --organizations 3 --peers 2
  rx-endorse policy - < policy.json`;

export const policyCommand: Command = new Command('policy')
  .description('explain an endorsement policy, and check endorsers against it')
  .argument('<text...>', 'AND/OR/OutOf text, an ANY/ALL/MAJORITY rule, JSON, or - for standard input')
  .option(
    '--endorsers <list>',
    'whether these pass, in this order: MSP ids, with a role unless peer (A,B.admin)',
    names,
  )
  .option('--organizations <list>', 'for ANY/ALL/MAJORITY: the MSP ids, or a number for Org1MSP, Org2MSP, ...', mspIds)
  .option('--peers <count>', 'also expand over this many peers in each organisation', wholeNumberIn(1, MAX_PEERS_EACH))
  .option('--limit <count>', 'the most statements of a standard form to print', wholeNumberIn(0, MAX_STATEMENTS), 20)
  .option('--json', 'print the answers as JSON, with the policy in its { identities, policy } form')
  .addHelpText('after', example)
  .action(async (words: string[], flags: Flags) => {
    const { readStream } = await import('../input/readText.js');
    const { policyReport } = await import('./policy/policyReport.js');
    const { policyText } = await import('./policy/policyText.js');
    const text = words.join(' ');
    const report = policyReport(text === '-' ? await readStream(process.stdin, 'standard input') : text, flags);
    console.log(flags.json ? JSON.stringify(report, null, 2) : policyText(report));
  });

/** Splits a list at commas and blanks, and takes off the quotes that come with a pasted principal. A repeated flag adds. */
function names(list: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...(list.match(/[^\s,'"`‘’‚“”„]+/g) ?? [])];
}

function mspIds(list: string, earlier?: readonly string[]): string[] {
  if (/^[-+]?[\d.]+$/.test(list)) {
    return Array.from({ length: wholeNumberIn(1, MAX_ORGANIZATIONS)(list) }, (_, index) => `Org${index + 1}MSP`);
  }
  if (names(list).length === 0) throw new InvalidArgumentError('Expected MSP ids, or their number.');
  return names(list, earlier);
}
