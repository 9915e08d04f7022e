import { checkedModel, type QueueingModel } from './queueingModel';
import { isStable, utilization } from './utilization';

/**
 * The mean time until `needed` of `asked` random peers have replied, or Infinity if the queues grow without bound.
 *
 * The formula takes the queues as independent, which is exact when one peer is asked. A request's calls arrive
 * together, so real latency lies above it as `asked` and the load grow.
 *
 * @example
 * expectedLatencyMs({ peers: 8, load: 0.5 }, 4); // 3.33
 *
 * @throws {RangeError} for a bad model, or unless `asked` is a whole number from `needed` to `peers`.
 */
export function expectedLatencyMs(model: QueueingModel, asked: number): number {
  const { needed, meanMs } = checkedModel(model);
  if (!isStable(model, asked)) return Infinity;
  const responseMs = meanMs / (1 - utilization(model, asked));
  // Responses are exponential, so with n of them outstanding the next takes 1/n of the mean. Small terms come first.
  let waits = 0;
  for (let replies = 0; replies < needed; replies++) waits += 1 / (asked - replies);
  return responseMs * waits;
}
