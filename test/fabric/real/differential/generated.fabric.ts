import { expect } from 'chai';
import { useOddNetwork } from '../../../network/hooks';
import { ALLOWED } from './allowed';
import { ALLOWED_UNDER_FAULTS } from './allowedUnderFaults';
import type { Bystander } from './bystander';
import type { Call } from './call';
import { generateCalls, generateCallsUnderFaults } from './generator';
import { BEYOND_DOUBT, explain, judge, type Judgement } from './judge';
import { useTrials, type Observation } from './trials';

const CALLS = wholeNumber('DIFFERENTIAL_CALLS', 300);
const FAULTED_CALLS = wholeNumber('DIFFERENTIAL_CALLS', 200);
const SEED = wholeNumber('DIFFERENTIAL_SEED', 1);
/** It ends where a spell does. */
const BATCH = 200;

function wholeNumber(variable: string, otherwise: number): number {
  const value = process.env[variable] ?? String(otherwise);
  if (!/^[1-9]\d{0,8}$/.test(value)) throw new Error(`${variable} must be a positive whole number, not "${value}"`);
  return Number(value);
}

function countsOf(words: readonly string[]): string {
  return (
    [...new Set(words)]
      .sort()
      .map((word) => `${word} ${words.filter((each) => each === word).length}`)
      .join(', ') || 'none'
  );
}

const endOf = ({ error, verdict }: Observation): string => error?.code ?? verdict ?? 'evaluated';

function summaryOf(judged: readonly Judgement[], allowed: readonly { id: string }[]): string[] {
  return [
    `ends: ${countsOf(judged.map(({ ours }) => endOf(ours)))}`,
    `handed over: ${countsOf(judged.flatMap(({ ours }) => ours.handedOver ?? []))}`,
    ...allowed.map(({ id }) => `listed difference ${id}: ${judged.filter(({ listed }) => listed.includes(id)).length}`),
    `unlisted differences: ${countsOf(judged.flatMap(({ unlisted }) => unlisted))}`,
  ];
}

function faultsIn(judged: readonly Judgement[], { timesMs }: Bystander): string[] {
  const spells = [...new Set(judged.map(({ call }) => call.fault!))];
  const times = timesMs.toSorted((a, b) => a - b);
  return [
    `spells: ${countsOf(spells.map(({ kind }) => kind))}`,
    `ours was struck while: ${countsOf(judged.flatMap(({ ours, call }) => (call.fault!.peers.length > 0 && ours.struck) || []))}`,
    `stock ends: ${countsOf(judged.map(({ beside }) => endOf(beside!)))}`,
    `bystander: ${times.length} valid, median ${times[times.length >> 1]} ms, longest ${times.at(-1)} ms`,
  ];
}

describe('differential: generated calls', () => suite(false));
describe('differential through the proxy: generated calls', () => suite(true));

function suite(isProxied: boolean): void {
  useOddNetwork();
  const { run, bystander } = useTrials({ isProxied });

  async function expectAlike(calls: readonly Call[], summary: (judged: Judgement[]) => string[]): Promise<void> {
    const judged: Judgement[] = [];
    const differing = () =>
      judged.flatMap((each, index) => (each.unlisted.length > 0 ? `Call ${index + 1} ${explain(each)}` : []));
    while (judged.length < calls.length && differing().length < BEYOND_DOUBT) {
      judged.push(...(await judge(calls.slice(judged.length, judged.length + BATCH), run)));
    }
    for (const line of summary(judged)) console.log(`      ${line}`);
    if (differing().length > 0)
      expect.fail(`${differing().length} of ${judged.length} calls differ\n\n${differing().join('\n\n')}\n`);

    // A client that left everything to the Gateway would be alike, and so would calls that always fail.
    const servedByUs = judged.filter(({ ours }) => !ours.error && !ours.handedOver);
    expect(servedByUs.length).to.be.at.least(Math.floor(calls.length / 3));
  }

  it(`shows no unlisted difference from the stock client in ${CALLS} healthy calls from seed ${SEED}`, async function () {
    this.timeout(300_000 + 2000 * CALLS);
    await expectAlike(generateCalls(SEED, CALLS), (judged) => summaryOf(judged, ALLOWED));
  });

  it(`shows none, and no harm to a bystander, in ${FAULTED_CALLS} calls under faults from seed ${SEED}`, async function () {
    this.timeout(300_000 + 2000 * FAULTED_CALLS);
    await expectAlike(generateCallsUnderFaults(SEED, FAULTED_CALLS), (judged) => [
      ...faultsIn(judged, bystander),
      ...summaryOf(judged, [...ALLOWED, ...ALLOWED_UNDER_FAULTS]),
    ]);
  });
}
