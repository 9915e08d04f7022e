import { setTimeout as sleep } from 'node:timers/promises';
import { markdownTable } from '../../network/markdown';
import { Network } from '../../network/network';
import { cases, METHOD, USUAL, type Case } from './cases';
import { GATEWAY, GATEWAY_NAMED, ourContender, stockContenders } from './contenders';
import { FIGURE_TITLES, figureCells, figuresOf, type Figures } from './figures';
import { inRounds } from './interleave';

/** The first rounds on a network also warm up the JavaScript of the clients and the chaincode. */
const WARM_UP_ROUNDS = { network: 100, case: 20 };
const LAST_SPARE_MS = 300;

interface Result extends Case {
  readonly figures: readonly Figures[];
}

/** Runs the named cases on one network, and returns the figures and verdicts as Markdown. */
export async function versusGateway(names: string[], strategies: string[], scale: number): Promise<string> {
  const network = await Network.start();
  try {
    await measure(network, strategies, (_network, contenders) => {
      network.behave({});
      return inRounds(contenders, WARM_UP_ROUNDS.network);
    });
    const results: Result[] = [];
    for (const each of names.map((name) => cases[name]!)) {
      console.error(`Measuring: ${each.title}`);
      results.push({ ...each, figures: await measure(network, strategies, each.run, scale) });
    }
    const tables = [figureTable(results), targetTable(results, strategies)];
    return ['## Beside the stock Gateway', METHOD, ...tables].join('\n\n');
  } finally {
    await network.close();
  }
}

async function measure(network: Network, strategies: string[], run: Case['run'], scale = 1): Promise<Figures[]> {
  const contenders = [...stockContenders(network), ...strategies.map((name) => ourContender(network, name))];
  try {
    network.behave(USUAL);
    await inRounds(contenders, WARM_UP_ROUNDS.case);
    const samples = await run(network, contenders, scale);
    await sleep(LAST_SPARE_MS);
    const executions = network.executions();
    return contenders.map(({ name }) => figuresOf(name, samples, executions));
  } finally {
    contenders.forEach((contender) => contender.close());
  }
}

function figureTable(results: readonly Result[]): string {
  const rows = results.flatMap(({ title, figures }) =>
    figures.map((each, index) => [index === 0 ? title : '', ...figureCells(each), each.stalled]),
  );
  return markdownTable(['case', ...FIGURE_TITLES, 'stalled'], rows);
}

function targetTable(results: readonly Result[], strategies: readonly string[]): string {
  const rows = results.flatMap(({ title, targets, figures }) => {
    const of = (name: string): Figures => figures.find(({ contender }) => contender === name)!;
    return targets.map((target) => {
      const verdicts = strategies.map((strategy) => {
        const { measured, met } = target.judge(of(strategy), of(GATEWAY));
        const named = target.judge(of(strategy), of(GATEWAY_NAMED)).measured;
        return `${met ? 'met' : '**missed**'}: ${measured}${measured.endsWith('x') ? ` (${named})` : ''}`;
      });
      return [title, target.text, ...verdicts];
    });
  });
  const legend = 'Ratios are to the plain Gateway; in brackets, to the Gateway with organisations named.';
  return `${legend}\n\n${markdownTable(['case', 'target', ...strategies], rows)}`;
}
