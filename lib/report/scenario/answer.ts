import { isDeepStrictEqual } from 'node:util';
import type { Scenario } from '../../sim/scenario/scenario';
import { membersOf } from '../../sim/scenario/scenarioPeers';
import { setupOf } from '../../sim/scenario/setupOf';
import { isOracle } from '../../sim/strategyNames';
import { type Cell, cellsOf, describeParameters } from '../../sim/sweep/cells';
import type { RunResult } from '../../sim/sweep/results';
import { counted, duration, exact, percent, strategyLabel } from '../format';
import { faultsText } from './faultsText';

const MOST_RIVALS = 4;
const MOST_CONDITIONS = 7;
/** Closer than this, two means are called the same. */
const SAME = 1.05;

/** A sentence of the answer. Its `lead`, if it has one, is the condition under which the rest holds. */
export interface Sentence {
  readonly lead: string;
  readonly rest: string;
}

/**
 * How the strategies compare with the Gateway, in plain words: in one cell, with healthy peers if there is such a cell,
 * and then in those that differ from it only by their faults. It is empty without the Gateway.
 */
export function answer(scenario: Scenario, results: readonly RunResult[]): Sentence[] {
  const cells = cellsOf(scenario);
  const usual = cells.find((cell) => cell.scenario.faults.length === 0) ?? cells[0];
  if (!usual) return [];
  const withoutFaults = (cell: Cell): Scenario => ({ ...cell.scenario, faults: [] });
  const quoted = [
    usual,
    ...cells.filter(
      (cell) => cell !== usual && isDeepStrictEqual(withoutFaults(cell), withoutFaults(usual)) && faultsIn(cell),
    ),
  ].slice(0, MOST_CONDITIONS);
  const runsIn = ({ parameters }: Cell): RunResult[] =>
    results.filter((run) => isDeepStrictEqual(run.parameters, parameters));

  const runs = runsIn(usual).filter(({ strategy }) => !isOracle(strategy));
  const gateway = runs.find(isGateway);
  const unsound = new Set(quoted.flatMap(runsIn).flatMap((run) => (isSound(run) ? [] : run.strategy)));
  const place = (run: RunResult): number => (isGateway(run) ? 1 : unsound.has(run.strategy) ? 2 : 0);
  const ranked = runs.sort((a, b) => place(a) - place(b) || meanOf(a) - meanOf(b));
  const rivals = ranked.filter((run) => run !== gateway).slice(0, MOST_RIVALS);
  if (!gateway || rivals.length === 0) return [];
  const named = ranked.filter((run) => run === gateway || rivals.includes(run));

  const sentences = quoted.map((cell): Sentence => {
    const own = named.flatMap(({ strategy }) => runsIn(cell).filter((run) => run.strategy === strategy));
    const clauses = own.map((run) => `${nameOf(run)} ${cell === usual ? comparisonOf(run, gateway) : fateOf(run)}`);
    const faults = faultsIn(cell);
    return { lead: faults ? `If ${faults}` : 'With healthy peers', rest: `, ${clauses.join('; ')}.` };
  });
  const isOneOfMany = cells.some((cell) => !isDeepStrictEqual(withoutFaults(cell), withoutFaults(usual)));
  const where = isOneOfMany
    ? `, in the cell with ${describeParameters(usual.parameters)} (one of ${exact(cells.length)})`
    : '';
  const rate = counted(Number(gateway.transactionsPerSecond.toPrecision(3)), 'transaction');
  const scope =
    `These are simulated times to endorse, at ${rate} a second${where}; ordering and commit come on top. ` +
    (hasSamples(usual.scenario) ? SAMPLES : '');
  return [...sentences, { lead: '', rest: scope.trim() }];
}

const SAMPLES =
  'They rest on measured samples, and a machine that was busy while it measured overstates the gain: confirm it with real clients.';

function hasSamples({ computation, organizations, peersPerOrganization }: Scenario): boolean {
  const peers = organizations === undefined ? [] : membersOf(organizations, peersPerOrganization);
  return [{ computation }, ...peers].some((each) => each.computation?.samples !== undefined);
}

function faultsIn({ scenario }: Cell): string {
  return scenario.faults.length > 0 ? faultsText(setupOf(scenario)) : '';
}

function isGateway({ strategy }: RunResult): boolean {
  return strategy === 'gateway';
}

function isSound({ overloaded, failed, stale }: RunResult): boolean {
  return !overloaded && failed === 0 && stale === 0;
}

function meanOf({ meanMs, overloaded }: RunResult): number {
  return overloaded || meanMs === null ? Number.MAX_VALUE : meanMs;
}

function nameOf(run: RunResult): string {
  return isGateway(run) ? 'the Gateway' : strategyLabel(run.strategy);
}

/** A run that loses transactions is not compared, since its times leave those out. */
function comparisonOf(run: RunResult, gateway: RunResult): string {
  if (run === gateway || !isSound(run) || !isSound(gateway) || !run.meanMs || !gateway.meanMs) return fateOf(run);
  const more = run.requestsPerTransaction / gateway.requestsPerTransaction - 1;
  const cost = Math.abs(more) < 0.005 ? 'no more' : `${percent(Math.abs(more))} ${more > 0 ? 'more' : 'fewer'}`;
  const noiseMs = (run.ci95Ms ?? Infinity) + (gateway.ci95Ms ?? Infinity);
  const speed = speedOf(run.meanMs, gateway.meanMs, noiseMs);
  return `${speed} the Gateway (${duration(run.meanMs)} on average, ${tailOf(run)}) for ${cost} executions`;
}

function speedOf(ownMs: number, gatewayMs: number, noiseMs: number): string {
  const ratio = Math.max(ownMs / gatewayMs, gatewayMs / ownMs);
  if (ratio < SAME) return 'is about as fast as';
  if (Math.abs(ownMs - gatewayMs) <= noiseMs) return 'is within the margin of error of';
  return `is ${ratio.toFixed(1)} times as ${ownMs < gatewayMs ? 'fast' : 'slow'} as`;
}

function fateOf(run: RunResult): string {
  const { overloaded, meanMs, failed, stale, transactions } = run;
  if (overloaded) return 'overloads the peers';
  if (meanMs === null) return 'fails every transaction';
  const time = `takes ${duration(meanMs)} (${tailOf(run)})`;
  if (failed > 0) return `fails ${percent(failed / transactions)} of the transactions and otherwise ${time}`;
  return stale > 0
    ? `${time} but gets stale endorsements for ${percent(stale / transactions)} of the transactions`
    : time;
}

function tailOf({ p99Ms }: RunResult): string {
  return `99% within ${duration(p99Ms ?? 0)}`;
}
