import { setTimeout as sleep } from 'node:timers/promises';
import { Network } from '../../network/network';
import { ROUND_TRIPS_MS, startWideArea } from '../../network/wideArea';
import { GATEWAY_NAMED, type Contender, type Sample } from './contenders';
import { atRate, inRounds } from './interleave';
import { executionsAtMost, noFailure, noStall, ratioAtMost, type Target } from './targets';

/** A network, and what the cases that run on it share. */
export interface Setting {
  readonly title: string;
  readonly method: string;
  /** The organisations that a caller who knew the network would name. */
  readonly best: string[];
  /** The first rounds on a network also warm up the JavaScript of the clients and the chaincode. */
  readonly warmUpRounds: number;
  start(): Promise<Network>;
}

export interface Case {
  readonly title: string;
  readonly setting: Setting;
  readonly targets: readonly Target[];
  /** Whether the contenders have yet to make their first call. Otherwise they have learnt a healthy network. */
  readonly isCold?: boolean;
  /** `scale` multiplies the number of calls. */
  run(network: Network, contenders: readonly Contender[], scale: number): Promise<Sample[]>;
}

export const USUAL = { expMeanMs: 10 };
const SLOW = { ...USUAL, delayMs: 200 };

const FAULT = { callsPerSecond: 8, beforeMs: 500, callingMs: 2000, afterMs: 700 };

const ONE_SITE: Setting = {
  title: 'Beside the stock Gateway',
  method: `3 organisations x 2 peers, MAJORITY, chaincode time exponential with mean ${USUAL.expMeanMs} ms, \
nothing committed. Every client is given only peer0.org1; "organisations named" names Org1 and Org2, and the slow remote \
peer is Org2's. Clients take turns in shuffled rounds, and start each case afresh on a healthy network, so the time to \
notice a change counts. Each of the six peers in turn is frozen or killed under ${FAULT.callsPerSecond} calls a second \
from every client; the fault is undone after a few seconds, which ends the Gateway's stalls early. ± is the 95% \
confidence interval.`,
  best: ['Org1MSP', 'Org2MSP'],
  warmUpRounds: 100,
  start: () => Network.start(),
};

const WIDE_AREA: Setting = {
  title: 'Across a wide area',
  method: `${ROUND_TRIPS_MS.length} organisations x 2 peers, ${ROUND_TRIPS_MS.join(', ')} ms away by round trip through \
a relay at each advertised address, MAJORITY, chaincode time exponential with mean ${USUAL.expMeanMs} ms, nothing \
committed. Every client is given only peer0.org1; "organisations named" names the three nearest. Clients take turns in \
shuffled rounds. ± is the 95% confidence interval.`,
  best: ['Org1MSP', 'Org2MSP', 'Org3MSP'],
  warmUpRounds: 20,
  start: () => startWideArea(),
};

/** Strikes each peer in turn while calls are in flight. A call that waits for the peer ends with the fault. */
function eachPeer(strike: (network: Network, peer: string) => void | Promise<void>): Case['run'] {
  return async (network, contenders, scale) => {
    const samples: Sample[] = [];
    for (const { name } of network.peers) {
      const callingMs = Math.round(FAULT.callingMs * scale);
      const calls = atRate(contenders, FAULT.callsPerSecond, AbortSignal.timeout(FAULT.beforeMs + callingMs));
      await sleep(FAULT.beforeMs);
      await strike(network, name);
      await sleep(callingMs + FAULT.afterMs);
      await network.heal();
      samples.push(...(await calls));
      network.behave(USUAL);
      await inRounds(contenders, 3);
    }
    return samples;
  };
}

export const cases: Readonly<Record<string, Case>> = {
  first: {
    title: "a client's first 300 calls",
    setting: ONE_SITE,
    targets: [ratioAtMost('mean', 0.7)],
    isCold: true,
    run: (_network, contenders) => inRounds(contenders, 300),
  },
  healthy: {
    title: 'healthy',
    setting: ONE_SITE,
    targets: [ratioAtMost('mean', 0.7), executionsAtMost(3)],
    run: (_network, contenders, scale) => inRounds(contenders, 250 * scale),
  },
  remote: {
    title: 'a remote peer +200 ms',
    setting: ONE_SITE,
    targets: [ratioAtMost('p99', 0.35)],
    run(network, contenders, scale) {
      network.behave(SLOW, 'peer0.org2');
      return inRounds(contenders, 200 * scale);
    },
  },
  own: {
    title: "the gateway's own peer +200 ms",
    setting: ONE_SITE,
    targets: [ratioAtMost('mean', 0.2)],
    run(network, contenders, scale) {
      network.behave(SLOW, 'peer0.org1');
      return inRounds(contenders, 40 * scale);
    },
  },
  instant: {
    title: 'instant chaincode',
    setting: ONE_SITE,
    targets: [ratioAtMost('mean', 1)],
    run(network, contenders, scale) {
      network.behave({});
      return inRounds(contenders, 250 * scale);
    },
  },
  frozen: {
    title: 'any one peer frozen',
    setting: ONE_SITE,
    targets: [noFailure, noStall],
    run: eachPeer((network, peer) => network.freeze(peer)),
  },
  killed: {
    title: 'any one peer killed',
    setting: ONE_SITE,
    targets: [noFailure, noStall],
    run: eachPeer((network, peer) => network.kill(peer)),
  },
  wide: {
    title: 'wide area',
    setting: WIDE_AREA,
    targets: [ratioAtMost('mean', 0.43), ratioAtMost('mean', 1, GATEWAY_NAMED)],
    run: (_network, contenders, scale) => inRounds(contenders, 100 * scale),
  },
};
