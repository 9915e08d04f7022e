import { z } from 'zod';

// Objects are loose, since a release may add figures without a new format version.

const figure = z.number().nullable();
const latencies = { meanMs: figure, ci95Ms: figure, p50Ms: figure, p99Ms: figure };

export const strategyResultSchema = z.looseObject({
  strategy: z.string(),
  ...latencies,
  requestsPerTransaction: z.number(),
  transactions: z.number(),
  failed: z.number(),
  stale: z.number(),
  overloaded: z.boolean(),
  quantiles: z.array(z.tuple([z.number(), z.number()])),
  groups: z.record(z.string(), z.looseObject(latencies)),
  peers: z.array(
    z.looseObject({ id: z.string(), askedShare: z.number(), usedShare: z.number(), utilization: z.number() }),
  ),
});

export const resultsSchema = z.looseObject({
  formatVersion: z.literal(1),
  version: z.string(),
  seed: z.number(),
  scenario: z.record(z.string(), z.unknown()),
  notes: z.array(z.string()).optional(),
  results: z.array(
    strategyResultSchema.extend({
      parameters: z.record(z.string(), z.union([z.number(), z.string(), z.boolean()])),
      load: z.number(),
      transactionsPerSecond: z.number(),
      gainOverDslm: figure,
    }),
  ),
});
