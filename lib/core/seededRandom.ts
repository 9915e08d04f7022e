import type { Random } from './strategy';

/**
 * A repeatable random source, for tests and simulations: equal seeds give equal sequences. Further integers name
 * independent streams under one seed. It is Chris Doty-Humphrey's SFC32, and no use for cryptography.
 */
export function seededRandom(seed: number, ...stream: readonly number[]): Random {
  const parts = [seed, Math.floor(seed / 2 ** 32), ...stream];
  // Typed storage keeps the 32-bit words from being boxed on every draw.
  const state = Int32Array.of(...[1, 2, 3].map((lane) => parts.reduce(mix, lane)), 1);
  return () => {
    const a = state[0] as number;
    const b = state[1] as number;
    const c = state[2] as number;
    const counter = state[3] as number;
    const output = (a + b + counter) | 0;
    state[0] = b ^ (b >>> 9);
    state[1] = c + (c << 3);
    state[2] = ((c << 21) | (c >>> 11)) + output;
    state[3] = counter + 1;
    return (output >>> 0) / 2 ** 32;
  };
}

/** Spreads every bit of `part` over the word, so that neighbouring seeds start far apart. */
function mix(hash: number, part: number): number {
  let word = (Math.imul(hash, 0x9e3779b1) + part) | 0;
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}
