// Judges the adaptive strategy in the simulator. Name parts to run only those: capacity, burst, random, callers, rivals.
import { printVerdicts } from '../verdicts';
import { callers } from './callers';
import { bursts, capacity, random } from './load';
import { rivals } from './rivals';
import { parts, seed } from './settings';

const PARTS = { capacity, burst: bursts, random, callers, rivals };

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
