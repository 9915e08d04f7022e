import { bestRedundancy } from '../../model/bestRedundancy';
import { expectedLatencyMs } from '../../model/expectedLatencyMs';
import { checkedModel, type QueueingModel } from '../../model/queueingModel';
import { isStable, utilization } from '../../model/utilization';

/** With more choices than this, evenly spaced ones are listed. */
const MAX_CHOICES = 128;

export interface Choice {
  readonly asked: number;
  readonly utilization: number;
  readonly stable: boolean;
  /** Null if the queues grow without bound. */
  readonly latencyMs: number | null;
}

/** What `rx-endorse model --json` prints. */
export interface ModelReport extends Required<QueueingModel> {
  readonly version: 1;
  /** Null if no choice is stable. */
  readonly best: Choice | null;
  readonly choices: readonly Choice[];
}

export function modelReport(given: QueueingModel, asked?: number): ModelReport {
  const model = checkedModel(given);
  const best = bestRedundancy(model);
  const listed = new Set(asked === undefined ? spread(model.needed, model.peers) : [asked]);
  if (best !== undefined) listed.add(best);
  const choices = [...listed].sort((a, b) => a - b).map((count) => choiceOf(model, count));
  return { version: 1, ...model, best: choices.find((choice) => choice.asked === best) ?? null, choices };
}

function choiceOf(model: QueueingModel, asked: number): Choice {
  const stable = isStable(model, asked);
  const latencyMs = stable ? expectedLatencyMs(model, asked) : null;
  return { asked, utilization: utilization(model, asked), stable, latencyMs };
}

function spread(least: number, most: number): number[] {
  const step = (most - least) / (MAX_CHOICES - 1);
  return Array.from({ length: MAX_CHOICES }, (_, index) => Math.round(least + index * step));
}
