// The drop-in client
export type {
  CallLabel,
  ClientEvent,
  CompletedEvent,
  FailedEvent,
  PeerLabel,
  PeerSnapshot,
  RepliedEvent,
  SelectedEvent,
} from './clientEvents';
export type { FabricClient } from './fabricClient';
export type {
  AddressMap,
  ClientOptions,
  ConnectionOptions,
  DialledAddress,
  Hash,
  Identity,
  NetworkOptions,
  PeerEndpoint,
  Pem,
  Signer,
} from './options';

// Inspecting a channel
export type { ChannelReport, InspectOptions, PeerReport, PolicyReport } from './channelReport';

// Connection profiles
export type { Profile, ProfileEndpoint, ProfilePeer } from './profile/profile';
export { readProfile, type ReadProfileOptions } from './profile/readProfile';

// Users' certificates and keys
export { type IdentitySource, type PemSource, readIdentity, type SigningIdentity } from './readIdentity';
