import { mean } from 'simple-statistics';
import type { Path } from '../../input/document';
import type { PeerSetup } from '../setup';
import { bimodal, bimodalExponential, constant, exponential, logNormal, measured } from './distributions';
import { contentOf, samplesKey } from './fileContents';
import type { Computation, Files } from './scenario';
import { refuse } from './settingError';

const DEFAULT_MEAN_MS = 10;
const MIXED_MEANS_MS = [2, 4, 6, 8, 12, 14, 16, 18];

const shapes = { exponential, constant, bimodal, 'bimodal-exponential': bimodalExponential, 'log-normal': logNormal };
const fixedCv: Partial<Record<keyof typeof shapes, number>> = { exponential: 1, constant: 0 };

/** Many peers and cells share one long list of samples. */
const summaries = new WeakMap<number[], { sorted: number[]; measuredMs: number }>();

/** What `meanMs` says for all peers: one value, or a list. */
export function meansOf({ meanMs }: Computation, peers: number): number | number[] | undefined {
  if (meanMs === 'equal') return DEFAULT_MEAN_MS;
  if (meanMs !== 'mixed') return meanMs;
  // Each peer averages its slice of the paper's eight means, so that any number of peers has a mean of 10 ms.
  const stretched = MIXED_MEANS_MS.flatMap((value) => new Array<number>(peers).fill(value));
  const slice = MIXED_MEANS_MS.length;
  return Array.from({ length: peers }, (_, peer) => mean(stretched.slice(peer * slice, (peer + 1) * slice)));
}

export type PeerComputation = Omit<Computation, 'meanMs'> & { readonly meanMs?: number | undefined };

/** A peer's own keys win. Its own distribution or samples replace the whole shape, and its own samples the mean too. */
export function overlay(common: PeerComputation, own: PeerComputation = {}): PeerComputation {
  if (own.samples !== undefined) return own;
  return own.distribution === undefined ? { ...common, ...own } : { meanMs: common.meanMs, ...own };
}

export function computationOf(
  { distribution, meanMs, cv, samples, column }: PeerComputation,
  files: Files,
  path: Path,
): Pick<PeerSetup, 'computation' | 'meanMs'> {
  if (samples !== undefined) {
    if (distribution !== undefined || cv !== undefined) refuse(path, 'give samples or a distribution, not both');
    const times = typeof samples === 'string' ? contentOf(files.samples, samplesKey(samples, column), path) : samples;
    const { sorted, measuredMs } = summaryOf(times);
    if (measuredMs < 1e-6) refuse([...path, 'samples'], 'every sample is 0');
    return { computation: measured(sorted, (meanMs ?? measuredMs) / measuredMs), meanMs: meanMs ?? measuredMs };
  }

  const shape = distribution ?? 'exponential';
  const spread = cv ?? fixedCv[shape] ?? refuse(path, `${shape} needs "cv", its coefficient of variation`);
  if (spread !== (fixedCv[shape] ?? spread)) {
    refuse([...path, 'cv'], `is fixed for ${shape} times; use bimodal, bimodal-exponential or log-normal`);
  }
  if (column !== undefined) refuse([...path, 'column'], 'needs a file in "samples"');
  return { computation: shapes[shape](meanMs ?? DEFAULT_MEAN_MS, spread), meanMs: meanMs ?? DEFAULT_MEAN_MS };
}

/** Sorted, so that the order of a file's rows changes no draw. */
function summaryOf(times: number[]): { sorted: number[]; measuredMs: number } {
  let summary = summaries.get(times);
  if (!summary) {
    const sorted = times.toSorted((a, b) => a - b);
    summaries.set(times, (summary = { sorted, measuredMs: mean(sorted) }));
  }
  return summary;
}
