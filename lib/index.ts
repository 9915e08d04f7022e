// Policies
export type {
  Combination,
  Endorser,
  Gate,
  ImplicitMetaPolicy,
  Policy,
  Principal,
  ResolvedPolicy,
  Role,
  SignaturePolicy,
} from './policy/policy';
export { formatPolicy } from './policy/formatPolicy';
export { minimalSubset } from './policy/minimalSubset';
export { parsePolicy } from './policy/parsePolicy';
export { PolicyError } from './policy/policyError';
export { type PolicyJson, type PolicyJsonRule, policyToJson } from './policy/policyToJson';
export { countsTowards, missingOrganizations } from './policy/principals';
export { type Organizations, resolvePolicy } from './policy/resolvePolicy';
export { satisfies } from './policy/satisfies';
export { peerStandardForm, standardForm } from './policy/standardForm';
export { organizationsOf } from './policy/tree';

// The queueing model
export { bestRedundancy } from './model/bestRedundancy';
export { expectedLatencyMs } from './model/expectedLatencyMs';
export type { QueueingModel } from './model/queueingModel';
export { isStable, utilization } from './model/utilization';

// Requests, replies and outcomes
export { EndorsementError, type FailureFacts, type FailureReason, type PeerStory } from './operators/endorsementError';
export type { Answer, Asked, CallEvent, CallFailed, Replied } from './operators/events';
export type { Failure, Outcome, Success } from './operators/outcome';
export type { Peer } from './operators/peer';
export { PeerError, type PeerErrorKind } from './operators/peerError';
export type { EndorsementRequest } from './operators/request';
export type { Candidate, Selection } from './operators/selection';
export type { Random, Strategy, StrategyContext } from './operators/strategy';
export type { Reply, Transport } from './operators/transport';

// Operators
export { addSpares } from './operators/addSpares';
export { budget } from './operators/budget';
export { choose, half, type PeerCount } from './operators/choose';
export { delayHistory } from './operators/delayHistory';
export type { EndorseOptions } from './operators/endorse';
export { endorse } from './strategies/endorse';
export { explore } from './operators/explore';
export { forecast } from './operators/forecast';
export { hedge, type HedgeOptions } from './operators/hedge';
export { monotonicScheduler } from './operators/monotonicScheduler';
export { type NetworkOptions, prepare, type PrepareOptions } from './operators/prepare';
export { probe } from './operators/probe';
export { quorum, type QuorumOptions } from './operators/quorum';
export { byDelay, byEligibleDelay, type CompareCandidates, rank, shuffle } from './operators/rank';
export { replicate, type ReplicateOptions } from './operators/replicate';
export { seededRandom } from './operators/seededRandom';
export { trackPending } from './operators/trackPending';
export { type Listen, withFeedback } from './operators/withFeedback';

// Strategies
export { adaptive, type AdaptiveOptions } from './strategies/adaptive';
export { all } from './strategies/all';
export { dslm } from './strategies/dslm';
export { gateway } from './strategies/gateway';
export {
  defaultStrategy,
  defaultStrategyName,
  strategyNamed,
  strategyNames,
  type StrategySettings,
} from './strategies/named';
export { allThenHalf, open } from './strategies/open';
export { peakEwma } from './strategies/peakEwma';
export { rnd, rndHalf, rndLoad } from './strategies/rnd';
