import { setTimeout as sleep } from 'node:timers/promises';
import type { Network } from '../../network/network';
import type { Contender, Sample } from './contenders';
import { atRate, inRounds } from './interleave';
import { executionsAtMost, noFailure, noStall, ratioAtMost, type Target } from './targets';

export interface Case {
  readonly title: string;
  readonly targets: readonly Target[];
  /** Takes contenders that have learnt a healthy network. `scale` multiplies the number of calls. */
  run(network: Network, contenders: readonly Contender[], scale: number): Promise<Sample[]>;
}

export const USUAL = { expMeanMs: 10 };
const SLOW = { ...USUAL, delayMs: 200 };

const FAULT = { callsPerSecond: 8, beforeMs: 500, callingMs: 2000, afterMs: 700 };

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
  healthy: {
    title: 'healthy',
    targets: [ratioAtMost('mean', 0.7), executionsAtMost(3)],
    run: (_network, contenders, scale) => inRounds(contenders, 250 * scale),
  },
  remote: {
    title: 'a remote peer +200 ms',
    targets: [ratioAtMost('p99', 0.35)],
    run(network, contenders, scale) {
      network.behave(SLOW, 'peer0.org2');
      return inRounds(contenders, 200 * scale);
    },
  },
  own: {
    title: "the gateway's own peer +200 ms",
    targets: [ratioAtMost('mean', 0.2)],
    run(network, contenders, scale) {
      network.behave(SLOW, 'peer0.org1');
      return inRounds(contenders, 40 * scale);
    },
  },
  instant: {
    title: 'instant chaincode',
    targets: [ratioAtMost('mean', 1)],
    run(network, contenders, scale) {
      network.behave({});
      return inRounds(contenders, 250 * scale);
    },
  },
  frozen: {
    title: 'any one peer frozen',
    targets: [noFailure, noStall],
    run: eachPeer((network, peer) => network.freeze(peer)),
  },
  killed: {
    title: 'any one peer killed',
    targets: [noFailure, noStall],
    run: eachPeer((network, peer) => network.kill(peer)),
  },
};

export const METHOD = `3 organisations x 2 peers, MAJORITY, chaincode time exponential with mean ${USUAL.expMeanMs} ms, \
nothing committed. Every client is given only peer0.org1; "organisations named" names Org1 and Org2, and the slow remote \
peer is Org2's. Clients take turns in shuffled rounds, and start each case afresh on a healthy network, so the time to \
notice a change counts. Each of the six peers in turn is frozen or killed under ${FAULT.callsPerSecond} calls a second \
from every client; the fault is undone after a few seconds, which ends the Gateway's stalls early. ± is the 95% \
confidence interval.`;
