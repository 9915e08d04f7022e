// The admin routes, relative to the editor. A malformed request gets status 400 and `{ error }`.
import type { HandoverData, PeerName, Problem } from './messages';
import type { NetworkCredentials, NetworkSettings, SimulateSettings } from './settings';

export interface Catalog {
  /** The built-in ones, then those of settings.js. `rnd-1`, `rnd-2` and so on are valid too. */
  readonly strategies: readonly string[];
  readonly defaultStrategy: string;
  readonly presets: readonly { readonly name: string; readonly description: string }[];
}

/** The dialog as it stands, deployed or not. */
export interface ConnectionQuestion {
  /** The node's id. A credential that is left out or `__PWRD__` is the one deployed under it. */
  readonly id?: string;
  readonly settings: NetworkSettings;
  readonly credentials?: NetworkCredentials;
}

export interface FoundPeer extends PeerName {
  readonly reachable: boolean;
  readonly address?: string;
  readonly roundTripMs?: number;
  readonly height?: number;
  readonly error?: string;
}

export interface ConnectionAnswer {
  readonly ok: boolean;
  readonly peers: readonly FoundPeer[];
  /** The policy that requests would have to meet. */
  readonly policy?: string;
  /** Present if transactions would go through the Gateway. */
  readonly handover?: HandoverData;
  /** What would go otherwise than the settings suggest. */
  readonly warnings?: readonly string[];
  /** The cause, unless `ok`. */
  readonly error?: string;
}

export interface LivePeer extends PeerName {
  /** `ready`, `connecting`, `lagging` or `unreachable`, or a simulated peer's worst fault: `slow`, `hang`, `crash`, `lag`. */
  readonly state: string;
  /** A moving average; `null` before its first reply, and while it gives none. */
  readonly latencyMs: number | null;
  readonly pending: number;
  /** Its part, from 0 to 1, of the endorsements used in the last 10 seconds. */
  readonly share: number;
}

/** One source's mean latency for each of the last 60 whole seconds, oldest first; `null` where it had no success. */
export interface LiveSeries {
  readonly source: string;
  readonly meanMs: readonly (number | null)[];
  /** How many of its requests failed in each of those seconds, and why the last did. */
  readonly failed?: readonly number[];
  readonly lastError?: Pick<Problem, 'reason' | 'message'>;
}

/** The calls that have gone through the Gateway for one reason since the deploy. `message` is the latest one's. */
export interface LiveHandover extends HandoverData {
  readonly calls: number;
  /** In ms since 1970. */
  readonly lastAt: number;
}

export interface LiveNetwork {
  readonly id: string;
  readonly name: string;
  readonly kind: 'simulated' | 'fabric';
  /** Why the network cannot be used. */
  readonly error?: string;
  readonly peers: readonly LivePeer[];
  readonly series: readonly LiveSeries[];
  /** On Fabric. */
  readonly handovers?: readonly LiveHandover[];
}

/** The first two need the permission `rx-endorse.read`. The others read files or dial: `rx-endorse.write`. */
export interface Routes {
  'GET rx-endorse/catalog': { answer: Catalog };
  'GET rx-endorse/networks': { answer: { readonly networks: readonly LiveNetwork[] } };
  'POST rx-endorse/test-connection': { question: ConnectionQuestion; answer: ConnectionAnswer };
  'POST rx-endorse/check-scenario': { question: SimulateSettings; answer: { readonly error?: string } };
}
