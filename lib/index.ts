/**
 * The RxJS operators, the strategies that decide which peers to ask, and endorsement policies. It loads only RxJS.
 * Start with {@link endorse}.
 *
 * @module rx-endorse
 */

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
export { formatPolicy } from './policy/parse/formatPolicy';
export { minimalSubset } from './policy/search/minimalSubset';
export { parsePolicy } from './policy/parse/parsePolicy';
export { PolicyError } from './policy/policyError';
export { type PolicyJson, type PolicyJsonRule, policyToJson } from './policy/parse/policyToJson';
export { countsTowards, missingOrganizations } from './policy/search/principals';
export { type Organizations, resolvePolicy } from './policy/evaluate/resolvePolicy';
export { satisfies } from './policy/evaluate/satisfies';
export { peerStandardForm, standardForm } from './policy/search/standardForm';
export { organizationsOf } from './policy/tree';

// The queueing model
export { bestRedundancy } from './model/bestRedundancy';
export { expectedLatencyMs } from './model/expectedLatencyMs';
export type { QueueingModel } from './model/queueingModel';
export { isStable, utilization } from './model/utilization';

// Requests, replies and outcomes
export { EndorsementError, type FailureFacts, type FailureReason, type PeerStory } from './core/endorsementError';
export type { Answer, Asked, CallEvent, CallFailed, Replied } from './core/events';
export type { Failure, Outcome, Success } from './core/outcome';
export type { Peer } from './core/peer';
export type { NotInferred, PlainPeer } from './core/plainPeer';
export { PeerError, type PeerErrorKind } from './core/peerError';
export type { EndorsementRequest, Home, Standing } from './core/request';
export type { Candidate, Selection } from './core/selection';
export type { Random, Strategy, StrategyContext } from './core/strategy';
export { StrategyStream } from './core/strategyStream';
export type { Reply, Transport } from './core/transport';

// Operators
export { addSpares, type AddSparesOptions } from './operators/addSpares';
export { budget } from './operators/budget';
export { choose, half, type PeerCount } from './operators/choose';
export { delayHistory } from './operators/delayHistory';
export type { EndorseOptions } from './operators/endorse';
export { endorse, type OwnPeerOptions } from './strategies/endorse';
export { explore, type ExploreOptions } from './operators/explore';
export { forecast } from './operators/forecast';
export { hedge, type HedgeOptions } from './operators/hedge';
export { monotonicScheduler } from './core/monotonicScheduler';
export { type NetworkOptions, prepare, type PrepareOptions } from './operators/prepare';
export { type OperatorName, orderMistake, type OrderMistake } from './core/operatorOrder';
export { probe } from './operators/probe';
export { quorum, type QuorumOptions } from './operators/quorum';
export { byDelay, byEligibleDelay, type CompareCandidates, rank } from './operators/rank';
export { shuffle } from './operators/shuffle';
export { replicate, type ReplicateOptions } from './operators/replicate';
export { seededRandom } from './core/seededRandom';
export { trackPending } from './operators/trackPending';
export { type Listen, withFeedback } from './operators/withFeedback';

// Strategies
export { adaptive, adaptiveBudget, adaptiveHedging, type AdaptiveOptions } from './strategies/adaptive';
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
