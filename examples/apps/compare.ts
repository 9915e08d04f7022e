// Races a strategy of our own against two built-in ones, in the simulator.
// Usage: npx tsx examples/apps/compare.ts
import { parseScenario, simulate } from 'rx-endorse/sim';
import { nearestWithBackup } from './nearestWithBackup';

async function main(): Promise<void> {
  const strategies = { 'nearest-with-backup': nearestWithBackup };
  const study = { network: 's3', transactions: 5000, strategies: ['nearest-with-backup', 'open', 'adaptive'] };
  const scenario = await parseScenario(study, { strategyNames: Object.keys(strategies) });
  const { results } = await simulate(scenario, { strategies });
  for (const { strategy, meanMs, requestsPerTransaction } of results) {
    console.log(`${strategy}: ${meanMs?.toFixed(1)} ms with ${requestsPerTransaction.toFixed(1)} requests`);
  }
}

void main();
