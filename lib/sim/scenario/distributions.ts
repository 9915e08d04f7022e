import { randomLogNormal } from 'd3-random';
import { unitExponential } from '../arrivals';
import type { Distribution } from '../setup';

export function exponential(meanMs: number): Distribution {
  return (random) => () => meanMs * unitExponential(random);
}

export function constant(meanMs: number): Distribution {
  return () => () => meanMs;
}

/** A short time or, less often, a long one. */
export function bimodal(meanMs: number, cv: number): Distribution {
  const { longShare, shortMs, longMs } = bimodalModes(meanMs, cv);
  return (random) => () => (random() < longShare ? longMs : shortMs);
}

export function bimodalModes(meanMs: number, cv: number): { longShare: number; shortMs: number; longMs: number } {
  // This gives the paper's table, which has the shares in whole percent and ends at a cv of 5.
  const exactShare = 1 / (2 * (1 + cv ** 2));
  const longShare = cv <= 5 ? Math.round(100 * exactShare) / 100 : exactShare;
  const spread = Math.sqrt(longShare / (1 - longShare));
  return { longShare, shortMs: meanMs * (1 - cv * spread), longMs: meanMs * (1 + cv / spread) };
}

/** Exponential, with a mean that is bimodal. As in the paper, `cv` is that of the two means. */
export function bimodalExponential(meanMs: number, cv: number): Distribution {
  return (random) => {
    const drawMean = bimodal(meanMs, cv)(random);
    return () => drawMean() * unitExponential(random);
  };
}

export function logNormal(meanMs: number, cv: number): Distribution {
  return (random) => randomLogNormal.source(random)(...logNormalParameters(meanMs, cv));
}

/** The mean and standard deviation of the time's logarithm. */
export function logNormalParameters(meanMs: number, cv: number): [mu: number, sigma: number] {
  const variance = Math.log1p(cv ** 2);
  return [Math.log(meanMs) - variance / 2, Math.sqrt(variance)];
}

export function measured(samples: readonly number[], scale: number): Distribution {
  return (random) => () => scale * (samples[Math.floor(random() * samples.length)] as number);
}
