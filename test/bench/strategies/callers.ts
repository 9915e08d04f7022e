import { map } from 'rxjs';
import { max, mean } from 'simple-statistics';
import { closedLoop } from '../../support/traffic';
import { printTable, verdict } from '../verdicts';
import { POLICIES } from './cases';
import { seed } from './settings';

const THREE_BY_TWO = { organizations: 3, peersPerOrganization: 2, policy: 'MAJORITY Endorsement', network: 's1' };
/** What the Fabric client gives the strategy. */
const CALL_COST_MS = 2.5;
const COLD_STARTS = 20;

async function coldStarts(scenario, strategy, options = {}) {
  const runs = [];
  for (let run = 0; run < COLD_STARTS; run++) {
    const loop = { callers: 1, requests: 300, callCostMs: CALL_COST_MS, ...options };
    runs.push(await closedLoop({ ...scenario, seed: seed * COLD_STARTS + run }, strategy, loop));
  }
  return mean(runs.map(({ meanMs }) => meanMs));
}

async function saturated() {
  const rows = [];
  for (const [policy, needed] of Object.entries({ 'ANY Endorsement': 1, 'MAJORITY Endorsement': 2 })) {
    for (const cores of [1, 2, 4]) {
      for (const distribution of ['exponential', 'constant']) {
        const scenario = { ...THREE_BY_TWO, seed, policy, cores, computation: { distribution } };
        const loop = { callers: 64, requests: 3000, callCostMs: CALL_COST_MS };
        const { requestsPerTransaction } = await closedLoop(scenario, 'adaptive', loop);
        rows.push([`${policy}, ${cores} cores, ${distribution}`, Number((requestsPerTransaction / needed).toFixed(3))]);
      }
    }
  }
  printTable('64 callers', ['case', 'calls over those needed'], rows);
  return verdict('64 callers: calls over those needed', max(rows.map(([, share]) => share)), { atMost: 1.1 });
}

/** Five organisations at 0 to 150 ms, of which the caller's own, the nearest, must take part. */
async function wideArea() {
  const matrix = [[0, 20, 40, 80, 150].flatMap((ms) => [ms, ms])];
  const scenario = { ...POLICIES.majority, network: { matrix, roundTrip: true } };
  const nearestThree = () =>
    map((selection) => ({ ...selection, chosen: [0, 2, 4].map((at) => selection.candidates[at].peer) }));
  const options = { home: { mspId: 'Org1MSP' }, warmUp: 20 };
  const ratio = (await coldStarts(scenario, 'adaptive', options)) / (await coldStarts(scenario, nearestThree, options));
  return verdict('Wide area with a home: mean over the three nearest', ratio, { atMost: 1 });
}

/** Callers who each wait for their last outcome, as those of a real client do. */
export async function callers() {
  const healthyMs = await coldStarts(THREE_BY_TWO, 'adaptive');
  const withFault = async (fault) =>
    (await coldStarts({ ...THREE_BY_TWO, faults: [{ peer: 1, ...fault }] }, 'adaptive')) / healthyMs;
  return [
    await saturated(),
    verdict('One caller: mean over OPEN', healthyMs / (await coldStarts(THREE_BY_TWO, 'open')), { atMost: 1 }),
    verdict('One caller: a peer hangs, over healthy', await withFault({ kind: 'hang' }), { atMost: 1.1 }),
    verdict('One caller: a peer +200 ms, over healthy', await withFault({ kind: 'slow', addMs: 200 }), { atMost: 1.1 }),
    await wideArea(),
  ];
}
