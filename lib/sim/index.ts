/**
 * The simulator, which runs strategies on simulated peers in virtual time. Start with {@link parseScenario} and
 * {@link simulate}.
 *
 * @module rx-endorse/sim
 */

// The engine
export { poissonArrivals } from './arrivals';
export type { Ailment } from './condition';
export { type LatencySample, LatencyWindow, type WindowSummary } from './latencyWindow';
export { loadStrategies } from './loadStrategies';
export type { OwnStrategies, StrategyFile } from './ownStrategies';
export type { LatencySummary, PeerResult, StrategyResult } from './result';
export { type NamedStrategy, runStrategy } from './run';
export type { Arrivals, Distribution, Fault, NetworkSetup, PeerSetup, Setup } from './setup';
export { SimulatedLedger } from './simulatedLedger';
export { type SimulatedNetwork, simulatedNetwork } from './simulatedNetwork';
export { defaultStrategyNames, simulatedStrategyNames } from './strategyNames';
export { VirtualScheduler } from './virtualScheduler';

// Scenarios
export { InputError, type Place } from '../input/inputError';
export type { NetworkMap } from './scenario/geography';
export {
  parseScenario,
  type ParseScenarioOptions,
  readScenario,
  type ReadScenarioOptions,
} from './scenario/readScenario';
export type { Scenario, SweepParameters } from './scenario/scenario';
export { type ScenarioSetup, setupOf } from './scenario/setupOf';
export { type Cell, cellsOf } from './sweep/cells';
export { readResults } from './sweep/readResults';
export type { RunResult, SavedResults } from './sweep/results';
export type { Progress } from './sweep/runAll';
export { simulate, type SimulateOptions } from './sweep/simulate';
export { strategiesIn } from './sweep/strategyFiles';
export type { Graph, TopologyNode } from './topology/graph';
export { readTopology } from './topology/readTopology';
export type { Topology } from './topology/topology';
