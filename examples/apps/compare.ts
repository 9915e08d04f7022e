// Races a strategy of our own against two built-in ones, in the simulator.
// Usage: npx tsx examples/apps/compare.ts
import { parseScenario, runStrategy, setupOf } from 'rx-endorse/sim';
import { nearestWithBackup } from './nearestWithBackup';

async function main(): Promise<void> {
  const setup = setupOf(await parseScenario({ network: 's3', transactions: 5000 }));
  for (const each of [{ name: 'nearest-with-backup', strategy: nearestWithBackup }, 'open', 'adaptive']) {
    const { strategy, meanMs, requestsPerTransaction } = runStrategy(setup, each);
    console.log(`${strategy}: ${meanMs?.toFixed(1)} ms with ${requestsPerTransaction.toFixed(1)} requests`);
  }
}

void main();
