/** A k-out-of-Q policy over equal peers, each an M/M/1 queue, with no network delay. */
export interface QueueingModel {
  /** Q: the number of peers, one for each organisation. */
  readonly peers: number;
  /** k: the endorsements that a transaction needs. Defaults to 1. */
  readonly needed?: number;
  /** The transactions per ms of all clients together, times `meanMs`. At 1, asking every peer saturates them. */
  readonly load: number;
  /** A peer's mean computation time. Defaults to 10. */
  readonly meanMs?: number;
}

export const DEFAULT_NEEDED = 1;
export const DEFAULT_MEAN_MS = 10;

/** Far above any channel, and low enough for every formula to answer at once. */
const MAX_PEERS = 100_000;

/** Figures closer than this share are taken as equal, so that rounding decides nothing. */
export const TOLERANCE = 1e-12;

/** The model with its defaults filled in. */
export function checkedModel(model: QueueingModel): Required<QueueingModel> {
  const { peers, needed = DEFAULT_NEEDED, load, meanMs = DEFAULT_MEAN_MS } = model;
  checkCount('peers', peers, 1, MAX_PEERS);
  checkCount('needed', needed, 1, peers);
  if (!Number.isFinite(load) || load < 0) refuse('load', 'a number from 0 up', load);
  if (!Number.isFinite(meanMs) || meanMs <= 0) refuse('meanMs', 'a number above 0', meanMs);
  return { peers, needed, load, meanMs };
}

export function checkCount(name: string, value: number, least: number, most: number): void {
  if (!Number.isInteger(value) || value < least || value > most) {
    refuse(name, `a whole number from ${least} to ${most}`, value);
  }
}

function refuse(name: string, expected: string, value: unknown): never {
  const found = typeof value === 'string' ? JSON.stringify(value) : String(value);
  throw new RangeError(`${name} must be ${expected}, not ${found}`);
}
