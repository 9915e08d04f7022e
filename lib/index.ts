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
export { countsTowards, missingOrganizations, organizationsOf } from './policy/principals';
export { type Organizations, resolvePolicy } from './policy/resolvePolicy';
export { satisfies } from './policy/satisfies';

// The queueing model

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
