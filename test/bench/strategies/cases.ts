const org = (number) => `'Org${number}MSP.peer'`;

export const NETWORKS = ['s1', 's2', 's3'];

export const POLICIES = {
  majority: { organizations: 5, peersPerOrganization: 2, policy: 'MAJORITY Endorsement' },
  nested: {
    organizations: 6,
    peersPerOrganization: 2,
    policy: `AND(${org(1)}, OR(AND(${org(2)}, ${org(3)}), OutOf(2, ${org(4)}, ${org(5)}, ${org(6)})))`,
  },
};

/** The fewest endorsements that each policy takes. */
export const STEADY_POLICIES = [
  { name: 'any', fewest: 1, scenario: {} },
  { name: 'majority', fewest: 3, scenario: POLICIES.majority },
];

/** Cases with no target, chosen to find where the strategy loses. */
export const HARD_CASES = {
  'S2, bimodal, cv 2, load 0.2': { computation: { distribution: 'bimodal', cv: 2 }, load: 0.2 },
  'S1, bimodal, cv 5, load 0.8': { network: 's1', computation: { distribution: 'bimodal', cv: 5 }, load: 0.8 },
  'S1, log-normal, cv 5, load 0.8': { network: 's1', computation: { distribution: 'log-normal', cv: 5 }, load: 0.8 },
  'S1, constant time': { network: 's1', computation: { distribution: 'constant' } },
  'S1, time shared by all peers': { network: 's1', computation: { sharedFraction: 1 } },
  'S1, load 1.8': { network: 's1', load: 1.8 },
  'S1, load 2.5': { network: 's1', load: 2.5 },
  'S1, nested policy, load 0.9': { ...POLICIES.nested, network: 's1', load: 0.9 },
  'S2, 5 of 8 must sign': { policy: 'MAJORITY Endorsement', load: 0.3 },
  'S2, 8 cores, load 7': { cores: 8, load: 7 },
  'S2, background load 0.5, jitter 3 ms': { backgroundLoad: 0.5, jitterMs: 3, load: 0.3 },
  'S2, 1 client, load 0.9': { clients: 1, load: 0.9 },
  'S2, 1000 clients, load 0.9': { clients: 1000, load: 0.9 },
  'S2, the nearest peer 10x slower': { faults: [{ kind: 'slow', peer: 1, fromMs: 200_000, toMs: 600_000 }] },
};
