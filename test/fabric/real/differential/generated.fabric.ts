import { expect } from 'chai';
import { useOddNetwork } from '../../../network/hooks';
import { ALLOWED } from './allowed';
import { generateCalls } from './generator';
import { BEYOND_DOUBT, explain, judge, type Judgement } from './judge';
import { useTrials } from './trials';

const CALLS = wholeNumber('DIFFERENTIAL_CALLS', 300);
const SEED = wholeNumber('DIFFERENTIAL_SEED', 1);
const BATCH = 150;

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

function summaryOf(judged: readonly Judgement[]): string[] {
  return [
    `ends: ${countsOf(judged.map(({ ours }) => ours.error?.code ?? ours.verdict ?? 'evaluated'))}`,
    `handed over: ${countsOf(judged.flatMap(({ ours }) => ours.handedOver ?? []))}`,
    ...ALLOWED.map(({ id }) => `listed difference ${id}: ${judged.filter(({ listed }) => listed.includes(id)).length}`),
    `unlisted differences: ${countsOf(judged.flatMap(({ unlisted }) => unlisted))}`,
  ];
}

describe('differential: generated calls', () => {
  useOddNetwork();
  const run = useTrials();

  it(`shows no unlisted difference from the stock client in ${CALLS} calls from seed ${SEED}`, async function () {
    this.timeout(300_000 + 2000 * CALLS);
    const calls = generateCalls(SEED, CALLS);
    const judged: Judgement[] = [];
    const differing = () =>
      judged.flatMap((each, index) => (each.unlisted.length > 0 ? `Call ${index + 1} ${explain(each)}` : []));
    while (judged.length < CALLS && differing().length < BEYOND_DOUBT) {
      judged.push(...(await judge(calls.slice(judged.length, judged.length + BATCH), run)));
    }
    for (const line of summaryOf(judged)) console.log(`      ${line}`);
    if (differing().length > 0)
      expect.fail(`${differing().length} of ${judged.length} calls differ\n\n${differing().join('\n\n')}\n`);

    // A client that left everything to the Gateway would be alike, and so would calls that always fail.
    const servedByUs = judged.filter(({ ours }) => !ours.error && !ours.handedOver);
    expect(servedByUs.length).to.be.at.least(Math.floor(CALLS / 3));
  });
});
