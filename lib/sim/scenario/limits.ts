/** The largest study that is accepted. The paper's largest has 64 peers, or 32,000 clients of 8 peers. */
export const scenarioLimits = {
  transactions: 10_000_000,
  peers: 1024,
  clients: 100_000,
  /** Clients times peers, since every client remembers something of every peer. */
  clientPeerPairs: 2_500_000,
  cores: 1024,
  faults: 1000,
  clientGroups: 100,
  /** Requests that background load sends in one run. */
  backgroundRequests: 1_000_000_000,
  /** The files that one scenario names, and their size in all. */
  files: 2000,
  filesMiB: 32,
  /** Cells of a sweep times strategies. */
  runs: 10_000,
  /** Peers added up over all runs, since each has figures of its own in each result. */
  peerResults: 500_000,
  /** Any time or delay: about 30 years. */
  timeMs: 1e12,
} as const;
