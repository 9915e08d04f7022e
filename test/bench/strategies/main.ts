// Judges the adaptive strategy in the simulator. Name some of PARTS to run only those.
import { printVerdicts } from '../verdicts';
import { callers } from './callers';
import { bursts, capacity, random, unseen } from './load';
import { paper, quickPaper } from './paper';
import { rivals } from './rivals';
import { parts, seed } from './settings';

const PARTS = { capacity, unseen, burst: bursts, random, paper, quick: quickPaper, callers, rivals };

async function main() {
  const unknown = parts.find((part) => !Object.hasOwn(PARTS, part));
  if (unknown) {
    throw new RangeError(`There is no part "${unknown}": use ${Object.keys(PARTS).join(', ')}`);
  }
  const verdicts = [];
  for (const part of parts.length > 0 ? parts : Object.keys(PARTS)) {
    verdicts.push(...(await PARTS[part]()));
  }
  printVerdicts(verdicts);
  console.log(`Seed ${seed}.`);
}

void main();
