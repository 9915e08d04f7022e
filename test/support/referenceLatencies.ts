export const REFERENCE_STRATEGIES = ['ood-half', 'open', 'rnd-load', 'rnd-half', 'dslm'];

/**
 * Mean latencies in ms, in the order of those strategies, from an event loop written independently of this simulator:
 * 8 clients, 8 peers, one endorsement, 100,000 transactions (200,000 for the square wave) and one seed.
 */
export const REFERENCE_LATENCIES = [
  { network: 's1', peers: 'equal', load: 0.1, meansMs: [1.37, 2.63, 1.5, 2.65, 10.08] },
  { network: 's1', peers: 'equal', load: 0.5, meansMs: [1.87, 3.36, 3.63, 3.48, 10.54] },
  { network: 's1', peers: 'equal', load: 0.9, meansMs: [2.12, 4.56, 5.09, 4.91, 11.03] },
  { network: 's1', peers: 'mixed', load: 0.1, meansMs: [0.79, 1.19, 0.83, 1.8, 10.14] },
  { network: 's1', peers: 'mixed', load: 0.5, meansMs: [0.9, 1.35, 1.19, 2.21, 10.74] },
  { network: 's1', peers: 'mixed', load: 0.9, meansMs: [0.9, 1.57, 2.76, 2.89, 11.39] },
  { network: 's2', peers: 'equal', load: 0.1, meansMs: [7.84, 9.66, 8.07, 10.54, 20.1] },
  { network: 's2', peers: 'equal', load: 0.5, meansMs: [8.66, 11.02, 11.07, 11.66, 20.54] },
  { network: 's2', peers: 'equal', load: 0.9, meansMs: [9.14, 12.87, 13.56, 13.45, 21.01] },
  { network: 's2', peers: 'mixed', load: 0.1, meansMs: [4.74, 4.85, 4.76, 7.51, 20.16] },
  { network: 's2', peers: 'mixed', load: 0.5, meansMs: [4.79, 5.19, 4.94, 7.83, 20.69] },
  { network: 's2', peers: 'mixed', load: 0.9, meansMs: [4.84, 5.58, 7.88, 8.33, 21.26] },
  { network: 's3', peers: 'equal', load: 0.1, meansMs: [12.93, 13.91, 13.25, 25.85, 66.56] },
  { network: 's3', peers: 'equal', load: 0.5, meansMs: [15.18, 17.7, 18.34, 27.84, 66.06] },
  { network: 's3', peers: 'equal', load: 0.9, meansMs: [22.31, 22.35, 30.12, 31.09, 65.56] },
  { network: 's3', peers: 'mixed', load: 0.1, meansMs: [12.71, 13.77, 13.09, 26.34, 66.63] },
  { network: 's3', peers: 'mixed', load: 0.5, meansMs: [18.76, 18.0, 23.26, 29.17, 66.31] },
  { network: 's3', peers: 'mixed', load: 0.9, meansMs: [28.34, 24.4, 35.67, 35.01, 66.01] },
  { network: 's1', peers: 'equal', arrivals: 'square-wave', load: 0.5, meansMs: [1.85, 3.32, 3.54, 3.46, 10.57] },
  { network: 's2', peers: 'equal', arrivals: 'square-wave', load: 0.5, meansMs: [8.63, 11.01, 10.96, 11.64, 20.56] },
  {
    network: 's3',
    peers: 'equal',
    arrivals: 'square-wave',
    load: 0.5,
    group: 'centred',
    meansMs: [14.25, 17.53, 18.09, 22.14, 53.33],
  },
  {
    network: 's3',
    peers: 'equal',
    arrivals: 'square-wave',
    load: 0.5,
    group: 'far',
    meansMs: [16.04, 17.5, 17.27, 36.93, 87.85],
  },
];

export function referenceScenario({ network, peers, load, arrivals = 'poisson' }) {
  return { network, load, arrivals, computation: { meanMs: peers }, strategies: REFERENCE_STRATEGIES };
}
