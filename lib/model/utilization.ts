import { checkCount, checkedModel, type QueueingModel, TOLERANCE } from './queueingModel';

/**
 * The share of its time that each peer is busy when every transaction goes to `asked` peers at random: load × R / Q.
 * Above 1, it tells by how much the peers are overloaded.
 *
 * @throws {RangeError} for a bad model, or unless `asked` is a whole number from `needed` to `peers`.
 */
export function utilization(model: QueueingModel, asked: number): number {
  const { peers, needed, load } = checkedModel(model);
  checkCount('asked', asked, needed, peers);
  return (load * asked) / peers;
}

/**
 * Whether the queues stay bounded, which takes a utilisation below 1.
 *
 * @throws {RangeError} as `utilization` does.
 */
export function isStable(model: QueueingModel, asked: number): boolean {
  return utilization(model, asked) < 1 - TOLERANCE;
}
