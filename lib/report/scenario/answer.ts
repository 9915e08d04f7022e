import { isDeepStrictEqual } from 'node:util';
import type { Scenario } from '../../sim/scenario/scenario';
import { setupOf } from '../../sim/scenario/setupOf';
import { expectedRunMs } from '../../sim/scenario/traffic';
import type { Fault } from '../../sim/setup';
import { type Cell, cellsOf, describeParameters } from '../../sim/sweep/cells';
import type { RunResult } from '../../sim/sweep/results';
import { counted, exact, listed, measured, percent, strategyLabel } from '../format';
import { type Content, markup } from '../page/markup';
import { isOracle } from './highlights';

const MOST_STRATEGIES = 4;
const MOST_MISHAPS = 6;
/** Closer than this, two figures are called the same. */
const SAME = 1.05;

/** How the strategies compare with the Gateway, in plain words: on a healthy network, and then under each fault. */
export function answer(scenario: Scenario, results: readonly RunResult[]): Content {
  const cells = cellsOf(scenario);
  const usual = cells.find((cell) => cell.scenario.faults.length === 0) ?? cells[0];
  if (!usual) return false;
  const runsIn = (cell: Cell): RunResult[] =>
    results.filter(({ parameters, strategy }) => isDeepStrictEqual(parameters, cell.parameters) && !isOracle(strategy));
  const gateway = runsIn(usual).find(({ strategy }) => strategy === 'gateway');
  const rivals = runsIn(usual)
    .filter((run) => run !== gateway)
    .sort((a, b) => meanOf(a) - meanOf(b))
    .slice(0, MOST_STRATEGIES);
  if (!gateway || rivals.length === 0) return false;

  const withoutFaults = (cell: Cell): Scenario => ({ ...cell.scenario, faults: [] });
  const mishaps = cells.filter(
    (cell) =>
      cell !== usual && cell.scenario.faults.length > 0 && isDeepStrictEqual(withoutFaults(cell), withoutFaults(usual)),
  );
  const where = cells.length > mishaps.length + 1 && markup`<p>With ${describeParameters(usual.parameters)}:</p>`;
  const mishap = (cell: Cell): Content => {
    const runs = [gateway, ...rivals].flatMap((before) =>
      runsIn(cell).filter((run) => run.strategy === before.strategy),
    );
    return markup`<li><b>If ${faultsText(cell)}</b>, ${listed(runs.map((run) => `${nameOf(run)} ${fateOf(run, true)}`))}.</li>`;
  };
  return markup`<div class="answer">${where}
${rivals.map((rival) => markup`<p><b>${strategyLabel(rival.strategy)}</b> ${comparisonOf(rival, gateway)}.</p>`)}
<p>The Gateway ${fateOf(gateway, false)}, with ${measured(gateway.requestsPerTransaction)} executions per transaction.</p>
${mishaps.length > 0 && markup`<ul>${mishaps.slice(0, MOST_MISHAPS).map(mishap)}</ul>`}
</div>`;
}

function meanOf({ meanMs, overloaded }: RunResult): number {
  return overloaded || meanMs === null ? Number.MAX_VALUE : meanMs;
}

function nameOf({ strategy }: RunResult): string {
  return strategy === 'gateway' ? 'the Gateway' : strategyLabel(strategy);
}

function comparisonOf(run: RunResult, gateway: RunResult): string {
  if (run.overloaded || gateway.overloaded || !run.meanMs || !run.p99Ms || !gateway.meanMs || !gateway.p99Ms) {
    return fateOf(run, false);
  }
  const more = run.requestsPerTransaction / gateway.requestsPerTransaction - 1;
  const cost = Math.abs(more) < 0.005 ? 'no more' : `${percent(Math.abs(more))} ${more > 0 ? 'more' : 'fewer'}`;
  return (
    `is ${speedOf(gateway.meanMs / run.meanMs)} as the Gateway at the mean (${duration(run.meanMs)}), ` +
    `and ${speedOf(gateway.p99Ms / run.p99Ms)} at p99 (${duration(run.p99Ms)}), ` +
    `for ${cost} executions (${measured(run.requestsPerTransaction)} per transaction)${lossOf(run)}`
  );
}

function speedOf(ratio: number): string {
  if (Math.max(ratio, 1 / ratio) < SAME) return 'about as fast';
  return ratio > 1 ? `${ratio.toFixed(1)} times as fast` : `${(1 / ratio).toFixed(1)} times as slow`;
}

function fateOf(run: RunResult, briefly: boolean): string {
  if (run.overloaded) return 'overloads the peers';
  if (run.meanMs === null || run.p99Ms === null) return 'fails every transaction';
  const [mean, p99] = [duration(run.meanMs), duration(run.p99Ms)];
  const time = briefly
    ? `${mean} (p99 ${p99})`
    : `${mean} at the mean and ${p99} at p99 (the time that 1 transaction in 100 exceeds)`;
  return `takes ${time}${lossOf(run)}`;
}

function lossOf({ failed, transactions }: RunResult): string {
  return failed > 0 ? ` but fails ${percent(failed / transactions)} of the transactions` : '';
}

function faultsText({ scenario }: Cell): string {
  const setup = setupOf(scenario);
  const { faults, gateways = [] } = setup;
  if (faults.length > 2)
    return `${counted(faults.length, 'fault')} strike ${listed([...new Set(faults.map(({ peer }) => peer))].slice(0, 4))}`;
  const role = (peer: string): string => (gateways.every((each) => each === peer) ? 'the gateway peer' : 'the peer');
  return listed(faults.map((fault) => `${role(fault.peer)} ${fault.peer} ${faultText(fault, expectedRunMs(setup))}`));
}

function faultText({ kind, factor, addMs, fromMs, toMs }: Fault, runMs: number): string {
  const slow = [factor && `${exact(factor)} times as slowly`, addMs && `${exact(addMs)} ms late`].filter(Boolean);
  const what = {
    hang: 'freezes',
    crash: 'is down',
    lag: 'falls behind the ledger',
    slow: slow.length > 0 ? `answers ${slow.join(' and ')}` : 'turns slow',
  }[kind];
  return toMs === undefined ? what : `${what} for ${exact((toMs - fromMs) / 1000)} s in a run of ${duration(runMs)}`;
}

function duration(ms: number): string {
  return ms < 1000 ? `${measured(ms)} ms` : `${measured(ms / 1000)} s`;
}
