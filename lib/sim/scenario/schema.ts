import { z } from 'zod';
import { DEFAULT_TIMEOUT_MS, MAX_TIMER_MS } from '../../core/timers';
import { defaultStrategyNames, simulatedStrategyNames } from '../strategyNames';
import { scenarioLimits as limits } from './limits';
import { PAPER_SQUARE_WAVE } from '../arrivals';

// Each union has at most one member of each JSON type, so a value's type tells which member was meant.

const name = z.string().min(1).max(200);
const file = z.string().min(1).max(4096);
const count = (most: number): z.ZodInt => z.int().min(1).max(most);
const timeMs = z.number().min(0).max(limits.timeMs);
const durationMs = z.number().min(1e-6).max(limits.timeMs);
const share = z.number().min(0).max(1);
const reference = z.union([z.int().min(0), name]);
const cores = count(limits.cores);
const backgroundLoad = z.number().min(0).max(10);
const perPeer = <T extends z.ZodType>(value: T): z.ZodArray<T> => z.array(value).min(1).max(limits.peers);

const shape = {
  distribution: z
    .enum(['exponential', 'constant', 'bimodal', 'bimodal-exponential', 'log-normal'])
    .optional()
    .describe('The shape of computation times. Default: exponential, unless there are samples.'),
  cv: z
    .number()
    .min(0)
    .max(100)
    .optional()
    .describe('Coefficient of variation, which the bimodal and log-normal shapes need.'),
  samples: z
    .union([file, z.array(timeMs).min(1)])
    .optional()
    .describe(
      'Measured times in ms to draw from: a list, or a CSV file whose heading may end in another unit. meanMs rescales them.',
    ),
  column: name.optional().describe('The column of the samples file, if several hold numbers.'),
};

const computation = z.strictObject({
  ...shape,
  meanMs: z
    .union([durationMs, z.enum(['equal', 'mixed']), perPeer(durationMs)])
    .optional()
    .describe('The mean time, or one for each peer; "mixed" spreads 2 to 18 ms. Default: 10, or that of the samples.'),
  sharedFraction: share.optional().describe("The share that is the transaction's own, and the same on every peer."),
});

const peer = z.strictObject({
  name,
  cores: cores.optional(),
  backgroundLoad: backgroundLoad.optional(),
  computation: z.strictObject({ ...shape, meanMs: durationMs.optional() }).optional(),
});

const network = z.strictObject({
  topology: file.optional().describe('A GML or GraphML file, or "highwinds".'),
  matrix: z
    .union([file, z.array(perPeer(timeMs)).min(1), z.record(name, perPeer(timeMs))])
    .optional()
    .describe(
      'Delays in ms, a row for each client site and a column for each peer: a CSV, Markdown or JSON file, or the rows.',
    ),
  columns: perPeer(name).optional().describe('The peer, organisation or site of each column of the matrix.'),
  roundTrip: z.boolean().optional().describe('The matrix holds round trips, as ping reports them.'),
  clients: z.array(reference).min(1).max(limits.clients).optional().describe('Sites that clients are dealt out to.'),
  peers: z
    .union([perPeer(reference), z.record(name, reference)])
    .optional()
    .describe("A site for each peer or each organisation: in order, or by name. A peer's own entry wins."),
});

const fault = z.strictObject({
  kind: z.enum(['hang', 'crash', 'slow', 'lag']),
  peer: reference.describe("A peer's name or number from 1, or an organisation for all its peers."),
  fromMs: timeMs.default(0),
  toMs: timeMs.optional().describe('Default: until the end.'),
  factor: z.number().gt(0).max(1e6).optional().describe('slow: computation takes this many times as long.'),
  addMs: timeMs.optional().describe('slow: replies take this much longer.'),
});

/** The keys that a sweep can vary. */
export const settingsSchema = z.strictObject({
  seed: z.int().min(0).default(1).describe('The same seed gives the same results.'),
  transactions: count(limits.transactions).default(100_000).describe('Over all clients, warm-up included.'),
  warmUp: z.number().min(0).lt(1).default(0.05).describe('The share of transactions left out of the statistics.'),
  clients: count(limits.clients).optional().describe('Default: 8, or one for each client site of your network.'),
  clientGroups: z
    .record(name, z.array(reference).min(1))
    .optional()
    .describe('Clients that get statistics of their own, by number from 1 or by site. Default in s3: centred and far.'),
  clientOrganizations: z
    .union([name, z.record(name, name)])
    .optional()
    .describe("The clients' MSP id or gateway peer: one for all, or by site or number. Default: the nearest peer's."),
  organizations: z
    .union([
      count(limits.peers),
      perPeer(name),
      z.record(name, z.union([count(limits.peers), perPeer(z.union([name, peer]))])),
    ])
    .optional()
    .describe('A number, a list of MSP ids, or the peers of each MSP id. Default: 8, or as many as your network has.'),
  peersPerOrganization: count(limits.peers).default(1).describe('They are called peer0.org1, peer1.org1 and so on.'),
  policy: z
    .union([z.string(), z.record(z.string(), z.unknown())])
    .default('ANY Endorsement')
    .describe("An endorsement policy, such as MAJORITY Endorsement or AND('Org1MSP.peer', 'Org2MSP.peer')."),
  homeMustEndorse: z
    .boolean()
    .optional()
    .describe("A peer of the client's own organisation endorses every transaction, as with the Fabric client."),
  load: z.number().min(1e-6).max(1e6).optional().describe('Transactions per mean computation time. Default: 0.5.'),
  transactionsPerSecond: z.number().min(1e-6).max(1e9).optional().describe('Over all clients, in place of load.'),
  arrivals: z
    .union([
      z.enum(['poisson', 'square-wave']),
      z.strictObject({
        periodMs: durationMs.default(PAPER_SQUARE_WAVE.periodMs),
        duty: z.number().min(0.001).max(1).default(PAPER_SQUARE_WAVE.duty),
      }),
    ])
    .default('poisson')
    .describe('A square wave has the given load for the first part of each period, and none for the rest.'),
  network: z
    .union([file.meta({ examples: ['s1', 's2', 's3'] }), network])
    .default('s2')
    .describe('s1, s2, s3, a CSV file of delays, or a topology or matrix with placements.'),
  jitterMs: timeMs.default(0).describe('The mean of an exponential extra delay on each one-way trip.'),
  computation: computation.default({}).describe('The time that a peer spends on one request.'),
  cores: z
    .union([cores, perPeer(cores)])
    .default(1)
    .describe('Requests that a peer serves at once.'),
  backgroundLoad: z
    .union([backgroundLoad, perPeer(backgroundLoad)])
    .default(0)
    .describe("The share of a peer's capacity that other clients use."),
  timeoutMs: durationMs.max(MAX_TIMER_MS).default(DEFAULT_TIMEOUT_MS).describe('How long a client waits for one peer.'),
  overheadMs: timeMs.optional().describe("The client's own time for each transaction, such as signing it."),
  callCostMs: timeMs.optional().describe("The client's processor time for one call, which a spare must win back."),
  ledger: z
    .enum(['committed', 'uncommitted', 'unreadable'])
    .optional()
    .describe(
      "Whether clients can read the load from the channel's ledger, whose blocks are cut at 500 transactions or 2 s. It shows nothing of uncommitted transactions, such as queries. Default: committed.",
    ),
  faults: z.array(fault).max(limits.faults).default([]),
});

const graph = z.strictObject({
  nodes: z.array(
    z.strictObject({
      id: z.string(),
      label: z.string().optional(),
      latitude: z.number().min(-90).max(90).optional(),
      longitude: z.number().min(-180).max(180).optional(),
    }),
  ),
  links: z.array(z.tuple([z.string(), z.string()])),
});

const gaps = z.array(z.tuple([z.int(), z.int()]));

const matrix = z.strictObject({
  values: z.array(z.array(timeMs).min(1)).min(1),
  rowNames: z.array(z.string()).optional(),
  columnNames: z.array(z.string()).optional(),
  gaps: gaps.optional(),
  pairs: z.strictObject({ gaps, roundTrip: z.boolean().optional() }).optional(),
});

export const filesSchema = z.strictObject({
  topologies: z.record(z.string(), graph).optional(),
  matrices: z.record(z.string(), matrix).optional(),
  samples: z.record(z.string(), z.array(timeMs).min(1)).optional(),
  notes: z.array(z.string()).optional(),
});

export const rangeSchema = z.strictObject({ from: z.number(), to: z.number(), step: z.number().gt(0).default(1) });

export const scenarioSchema = z.strictObject({
  $schema: z.string().optional(),
  formatVersion: z.literal(1).default(1),
  name: name.optional(),
  description: z.string().max(10_000).optional(),
  ...settingsSchema.shape,
  strategies: z
    .array(name.meta({ examples: [...simulatedStrategyNames] }))
    .min(1)
    .default([...defaultStrategyNames]),
  sweep: z
    .record(name, z.union([z.array(z.unknown()).min(1), z.record(name, z.unknown())]))
    .default({})
    .describe('For keys such as load or computation.cv: a list, {from, to, step}, or values by label.'),
  files: filesSchema.default({}).describe('What the named files held. Filled in when a scenario is read.'),
});
