import { expectedLatencyMs } from '../../model/expectedLatencyMs';
import type { QueueingModel } from '../../model/queueingModel';
import type { Observation } from './evidence';

/** The numbers of organisations, Q, that the paper plots the closed form for. */
export const ORGANIZATION_COUNTS = [8, 16, 32, 64];
export const LOADS = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];

/** The queueing model of a run of the two experiments that check it. */
export function modelOf({ at, result }: Observation): Required<Omit<QueueingModel, 'meanMs'>> {
  const peers = result.peers.length;
  return { peers, needed: at.experiment === 'model-majority' ? Math.floor(peers / 2) + 1 : 1, load: Number(at.load) };
}

/** R: how many peers a run's strategy asks. */
export function askedIn({ result }: Observation): number {
  return Math.round(result.requestsPerTransaction);
}

export function predictedMs(run: Observation): number {
  return expectedLatencyMs(modelOf(run), askedIn(run));
}

/** The latency for each R, from the fewest peers that the policy needs up to all of them. */
export function closedFormCurve(model: QueueingModel): { asked: number; latencyMs: number }[] {
  const { peers, needed = 1 } = model;
  return Array.from({ length: peers - needed + 1 }, (_, spares) => ({
    asked: needed + spares,
    latencyMs: expectedLatencyMs(model, needed + spares),
  }));
}
