/**
 * The drop-in client for `@hyperledger/fabric-gateway`, events that outlive a peer, and readers for
 * connection profiles and identities. Start with {@link createClient}.
 *
 * @module rx-endorse/fabric
 */

// The drop-in client
export { createClient } from './client/createClient';
export type {
  ClientEvent,
  CompletedEvent,
  Difference,
  FailedEvent,
  Handover,
  HandoverReason,
  PeerChange,
  PeerLabel,
  PeerSnapshot,
  PeerTrouble,
  RepliedEvent,
  SelectedEvent,
  SubmissionEvent,
} from './clientEvents';
export type { Endorsers, FabricClient } from './fabricClient';
export type {
  AddressMap,
  ClientOptions,
  DialledAddress,
  Hash,
  Identity,
  PeerEndpoint,
  Pem,
  Renewal,
  Signer,
} from './options';

// Submitting with safe retries
export { type Committed, type SubmitOptions, submitWithRetries, TransactionError } from './client/submitWithRetries';
export { differencesIn } from './wire/statusError';

// Events that go on when their peer fails
export { blockAndPrivateDataEvents, blockEvents, chaincodeEvents, filteredBlockEvents } from './client/events';
export type { ChaincodeEventsOptions, ChaincodeEventsStatus, EventsOptions } from './events/options';

// Inspecting a channel
export type { ChannelReport, Health, InspectOptions, PeerReport, PolicyReport } from './channelReport';
export { inspectChannel } from './inspect/inspectChannel';

// Real peers for the operators
export { createTransport, type FabricTransport, type TransportOptions } from './transport/createTransport';
export { decodeSignaturePolicy } from './wire/policyEnvelope';
export type { SignedProposal } from './wire/proposal';
export { type Invocation, type SigningOptions, signProposal } from './wire/signProposal';
export { type Endorsement, prepareTransaction } from './wire/transaction';

// Bad options and files
export { InputError, type Place } from '../input/inputError';

// Connection profiles
export type { Profile, ProfileEndpoint, ProfilePeer } from './profile/profile';
export { readProfile, type ReadProfileOptions } from './profile/readProfile';

// Users' certificates and keys
export { readPem } from '../input/pem';
export type { PemSource } from './identity/pemSource';
export { queuedSigner, type QueuedSignerOptions } from './identity/queuedSigner';
export { type IdentitySource, readIdentity, type SigningIdentity, type WalletSource } from './identity/readIdentity';
