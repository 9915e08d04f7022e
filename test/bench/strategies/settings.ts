import { parseArgs } from 'node:util';
import { parseScenario, simulate } from 'rx-endorse/sim';

/** The constants were tuned on seeds 1 to 11: judge them with a higher `--seed`. `released.json` is of seed 11. */
const TUNING = { seed: '1', shares: '0.1,0.3,0.55,0.8' };
const USUAL = { seed: '11', shares: '0.1,0.35,0.6,0.8' };

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    tuning: { type: 'boolean' },
    seed: { type: 'string' },
    shares: { type: 'string' },
    loads: { type: 'string', default: '0.1,0.5,0.9' },
    transactions: { type: 'string', default: '100000' },
    'targets-only': { type: 'boolean' },
  },
});

export const flags = { ...(values.tuning ? TUNING : USUAL), ...values };
export const parts = positionals;
export const seed = Number(flags.seed);
export const transactions = Number(flags.transactions);

/** The cells of a sweep, each with its results by strategy. */
export async function run(scenario, strategies, sweep) {
  const { results } = await simulate(await parseScenario({ seed, ...scenario, strategies, sweep }));
  return Array.from({ length: results.length / strategies.length }, (_, cell) => {
    const own = results.slice(cell * strategies.length, (cell + 1) * strategies.length);
    return {
      label: Object.values(own[0].parameters).join(', '),
      ...Object.fromEntries(own.map((r) => [r.strategy, r])),
    };
  });
}
