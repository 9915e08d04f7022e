import { expectedLatencyMs } from './expectedLatencyMs';
import { checkedModel, type QueueingModel, TOLERANCE } from './queueingModel';
import { isStable } from './utilization';

/**
 * The number of peers to ask, R, with the lowest expected latency; of two equally good, the smaller. Undefined if even
 * asking only `needed` peers overloads them.
 *
 * @example
 * bestRedundancy({ peers: 16, needed: 2, load: 0.9 }); // 9
 *
 * @throws {RangeError} for a bad model.
 */
export function bestRedundancy(model: QueueingModel): number | undefined {
  const { peers, needed } = checkedModel(model);
  if (!isStable(model, needed)) return undefined;
  // The latency is log-convex in R: it falls, then rises. So bisection finds where one more peer stops helping.
  let [low, high] = [needed, peers];
  while (low < high) {
    const middle = (low + high) >> 1;
    const helps = expectedLatencyMs(model, middle + 1) < expectedLatencyMs(model, middle) * (1 - TOLERANCE);
    if (helps) low = middle + 1;
    else high = middle;
  }
  return low;
}
