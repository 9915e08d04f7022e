/** Each use of chance has a stream of its own under the seed, so that a strategy's draws never shift the workload's. */
export const STREAM = {
  arrivals: 1,
  clients: 2,
  computation: 3,
  size: 4,
  jitter: 5,
  background: 6,
  strategy: 7,
} as const;
