// The engine
export { poissonArrivals } from './arrivals';
export type { Ailment } from './condition';
export type { LatencySummary, PeerResult, StrategyResult } from './result';
export { type NamedStrategy, runStrategy } from './run';
export type { Arrivals, Distribution, Fault, NetworkSetup, PeerSetup, Setup } from './setup';
export { type SimulatedNetwork, simulatedNetwork } from './simulatedNetwork';
export { defaultStrategies, simulatedStrategyNames } from './strategyNames';
export { VirtualScheduler } from './virtualScheduler';
