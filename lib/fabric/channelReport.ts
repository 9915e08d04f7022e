import type { Handover, PeerLabel } from './clientEvents';
import type { NetworkOptions } from './options';

/** What `inspectChannel` takes. */
export interface InspectOptions extends Omit<NetworkOptions, 'discoveryIntervalMs' | 'heightIntervalMs'> {
  readonly channel: string;
  /** A chaincode whose policy to check against the peers that answer. */
  readonly chaincode?: string | undefined;
  /** How long to wait for each peer. Defaults to 3000. */
  readonly timeoutMs?: number | undefined;
}

/** One peer, as found just now. `mspId` is empty for a seed peer whose organisation is unknown. */
export interface PeerReport extends PeerLabel {
  readonly reachable: boolean;
  readonly height?: number;
  /** Present if it lags: how far it still is below the highest peer, half a second after that was asked. */
  readonly blocksBehind?: number;
  /** The time a ledger height query takes over an open connection. */
  readonly roundTripMs?: number;
  /** The chaincodes it offers, where discovery tells. */
  readonly chaincodes?: readonly string[];
  /** Why it cannot be reached, or why it gave no height. */
  readonly error?: string;
}

/** Whether the reachable peers that have a chaincode can meet its policy. */
export interface PolicyReport {
  readonly chaincode: string;
  readonly satisfiable: boolean;
  /** The policy as text, when it could be found. */
  readonly policy?: string;
  /** Organisations that the policy names and that have no such peer. */
  readonly missingOrganizations: readonly string[];
  /** Why the policy could not be found. */
  readonly error?: string;
}

/** A channel as this identity sees it from here. Plain data. */
export interface ChannelReport {
  readonly channel: string;
  /** By organisation and name, then any unlisted seed that does not answer. If discovery failed, the seed peers. */
  readonly peers: readonly PeerReport[];
  /** Present when a chaincode was named. */
  readonly policy?: PolicyReport;
  /** Organisations of the channel of which discovery lists no peer: they have none that is up, or no anchor peer. */
  readonly unlistedOrganizations?: readonly string[];
  /** The entries of `exclude` and `prefer` that name no peer, if there are any. */
  readonly unmatchedNames?: readonly string[];
  /** The organisations of which `exclude` leaves no peer, if there are any. */
  readonly excludedOrganizations?: readonly string[];
  /** Present if a client with these options would pass its calls to the Gateway. */
  readonly handover?: Handover;
  /** Why discovery failed. */
  readonly error?: string;
}

/** Whether a client could serve a transaction now. Plain data. */
export interface Health {
  readonly ready: boolean;
  /** Why it is not ready. */
  readonly problems: readonly string[];
  /** What needs attention although transactions may pass, such as a peer that is down or a certificate that runs out. */
  readonly warnings: readonly string[];
}
