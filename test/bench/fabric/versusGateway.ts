import { setTimeout as sleep } from 'node:timers/promises';
import { markdownTable } from '../../network/markdown';
import type { Network } from '../../network/network';
import { USUAL, type Case } from './cases';
import { GATEWAY, GATEWAY_NAMED, ourContender, stockContender, type Contender } from './contenders';
import { FIGURE_TITLES, figureCells, figuresOf, type Figures } from './figures';
import { inRounds } from './interleave';
import { verdict } from './targets';

const WARM_UP_ROUNDS = 20;
const LAST_SPARE_MS = 300;

interface Result extends Case {
  readonly figures: readonly Figures[];
}

/** Runs cases of one setting on one network, and returns the figures and verdicts as Markdown. */
export async function versusGateway(chosen: readonly Case[], strategies: string[], scale: number): Promise<string> {
  const { setting } = chosen[0]!;
  const network = await setting.start();
  const contenders = (): Contender[] => [
    stockContender(network, GATEWAY),
    stockContender(network, GATEWAY_NAMED, { endorsingOrganizations: setting.best }),
    ...strategies.map((name) => ourContender(network, name)),
  ];
  try {
    await measure(network, contenders(), {
      run(_network, fresh) {
        network.behave({});
        return inRounds(fresh, setting.warmUpRounds);
      },
    });
    const results: Result[] = [];
    for (const each of chosen) {
      console.error(`Measuring: ${each.title}`);
      results.push({ ...each, figures: await measure(network, contenders(), each, scale) });
    }
    return [`## ${setting.title}`, setting.method, figureTable(results), targetTable(results, strategies)].join('\n\n');
  } finally {
    await network.close();
  }
}

async function measure(
  network: Network,
  contenders: Contender[],
  { run, isCold }: Pick<Case, 'run' | 'isCold'>,
  scale = 1,
): Promise<Figures[]> {
  try {
    network.behave(USUAL);
    await inRounds(contenders, isCold ? 0 : WARM_UP_ROUNDS);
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
        const { measured, met } = target.judge(of(strategy), of(target.baseline ?? GATEWAY));
        const named = target.judge(of(strategy), of(GATEWAY_NAMED)).measured;
        return verdict(met, target.baseline === GATEWAY ? `${measured} (${named})` : measured);
      });
      return [title, target.text, ...verdicts];
    });
  });
  const legend = 'Ratios are to the plain Gateway; in brackets, to the Gateway with organisations named.';
  return `${legend}\n\n${markdownTable(['case', 'target', ...strategies], rows)}`;
}
