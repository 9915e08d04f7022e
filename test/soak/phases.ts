import type { Network } from '../network/network';

export const CALLS_PER_SECOND = 20;
export const MAX_IN_FLIGHT = 200;
export const USUAL = { expMeanMs: 10 };

export interface Phase {
  readonly name: string;
  readonly seconds: number;
  /** A multiple of the usual load. */
  readonly load?: number;
  /** Whether the network may be overwhelmed, so that calls are shed. */
  readonly overwhelmed?: boolean;
  /** Whether to drain the calls afterwards, and measure the heap and the handles. */
  readonly weighed?: boolean;
  /** Runs while the phase's load is already on. */
  readonly begin?: (network: Network) => unknown;
}

export const HEALTHY = 'healthy';
export const BURST: Phase = { name: 'tenfold burst', seconds: 8, load: 10, overwhelmed: true };
export const RECOVERED = 'healthy again';

const thawOrderers = (network: Network): void => network.orderers.forEach(({ name }) => network.thaw(name));

/** The application's seeds are peer0.org1 and then peer1.org1. A majority always has a sound peer. */
export const phases: readonly Phase[] = [
  { name: 'warming up', seconds: 15 },
  { name: HEALTHY, seconds: 15, weighed: true },
  { name: 'a remote peer frozen', seconds: 10, begin: (network) => network.freeze('peer0.org2') },
  {
    name: 'the first seed frozen',
    seconds: 10,
    begin(network) {
      network.thaw('peer0.org2');
      network.freeze('peer0.org1');
    },
  },
  {
    name: 'a remote peer killed',
    seconds: 10,
    begin(network) {
      network.thaw('peer0.org1');
      return network.kill('peer1.org3');
    },
  },
  { name: 'it restarts', seconds: 10, begin: (network) => network.restart('peer1.org3') },
  { name: 'the first seed killed', seconds: 10, begin: (network) => network.kill('peer0.org1') },
  { name: 'the seed restarts', seconds: 10, begin: (network) => network.restart('peer0.org1') },
  { name: 'an orderer that follows frozen', seconds: 10, begin: (network) => network.freeze(network.follower().name) },
  { name: 'it thaws', seconds: 5, begin: thawOrderers },
  { name: 'the leading orderer frozen', seconds: 15, begin: (network) => network.freeze(network.leader().name) },
  { name: 'the old leader thaws', seconds: 5, begin: thawOrderers },
  {
    name: 'two peers lag',
    seconds: 12,
    begin(network) {
      network.lag('peer1.org2');
      network.lag('peer1.org3', 700);
    },
  },
  {
    name: 'one frozen, one without chaincode, one lagging',
    seconds: 10,
    begin(network) {
      network.lag('peer1.org2', 0);
      network.freeze('peer1.org1');
      return network.kill('cc.peer0.org2');
    },
  },
  {
    name: 'all mended',
    seconds: 12,
    weighed: true,
    begin(network) {
      network.lag('peer1.org3', 0);
      network.thaw('peer1.org1');
      return network.restart('cc.peer0.org2');
    },
  },
  BURST,
  { name: 'after the burst', seconds: 15, overwhelmed: true },
  { name: RECOVERED, seconds: 15, weighed: true },
];

/**
 * Fast calls after the phases, each stretch weighed. The client remembers its latest 10,000 transactions and keys, and
 * over half of the calls write a new key. V8 doubles a full table once more, when 16,384 keys have passed through it, so
 * the first stretch, with the phases before it, goes beyond that.
 */
export const STRETCHES: readonly { readonly name: string; readonly calls: number }[] = [
  { name: "filling the client's tables", calls: 24_000 },
  { name: 'tables full', calls: 4000 },
  { name: 'tables still full', calls: 4000 },
];
