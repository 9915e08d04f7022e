// What each node saves in a flow file. A property that is missing or blank takes the default named here.

/** A dialog saves numbers as text, and so does an `${ENVIRONMENT}` placeholder. `1,5` will do, and for a time `20 ms`. */
export type Numeric = number | string;

/** The types of a typed input that yields text. */
export type TextSource = 'str' | 'msg' | 'flow' | 'global' | 'env' | 'jsonata';

/** The types of a typed input that yields a list or an object. */
export type DataSource = 'json' | 'msg' | 'flow' | 'global' | 'env' | 'jsonata';

/** A typed input is saved as two properties: `name` and `nameType`. */
export type Typed<Name extends string, Source> = { readonly [key in Name]?: string } & {
  readonly [key in `${Name}Type`]?: Source;
};

export interface CustomPeer {
  /** Defaults to `peer1`, `peer2`, … by position. */
  readonly name?: string;
  /** Defaults to `Org1MSP`, `Org2MSP`, … by position. */
  readonly mspId?: string;
  /** One way. Defaults to 0. */
  readonly delayMs?: Numeric;
  /** The mean of its exponential computation time. Defaults to 10. */
  readonly meanMs?: Numeric;
}

export interface SimulatedSettings {
  /** One of the catalog's `presets`, `custom` or `file`. Defaults to `s2`. */
  readonly preset?: string;
  /** For `file`: a scenario, which gives the peers, their delays, times and faults, and the default policy and seed. */
  readonly scenarioFile?: string;
  /** A preset's mean computation time: one number, or one for each peer with commas between. Defaults to 10. */
  readonly meanMs?: Numeric;
  /** Which of a preset's or a scenario's clients this flow is, from 1. Defaults to 1. */
  readonly client?: Numeric;
  readonly customPeers?: readonly CustomPeer[];
  /** Defaults to 1. */
  readonly seed?: Numeric;
}

export interface SeedPeer {
  /** `host:port`. */
  readonly address: string;
  /** Needed only without discovery. */
  readonly mspId?: string;
  /** Blank for a peer without TLS. */
  readonly tlsRootCertFile?: string;
  readonly serverNameOverride?: string;
}

/** Relative paths start at Node-RED's `fileWorkingDirectory`, or else at the working directory. */
export interface FabricSettings {
  /** A connection profile. This or `seedPeers` is required. */
  readonly profileFile?: string;
  readonly seedPeers?: readonly SeedPeer[];
  /** Defaults to true. */
  readonly discovery?: boolean;
  /** `from` is an advertised `host:port`, `host` or `*`. `to` is the `host:port` or `host` to dial. */
  readonly addressMap?: readonly { readonly from: string; readonly to: string }[];
  /** The client's organisation. Defaults to the wallet's, or else the profile's. */
  readonly mspId?: string;
  /** Each of these four is read only when the credential of the same name, less `File`, is blank. */
  readonly certificateFile?: string;
  /** A file, or a `keystore` folder that holds one key. */
  readonly privateKeyFile?: string;
  readonly tlsClientCertFile?: string;
  readonly tlsClientKeyFile?: string;
  /** Signs with node:crypto, which is faster. Defaults to false. */
  readonly nativeSigner?: boolean;
  /** The default of every node that uses this network. */
  readonly channel?: string;
  readonly contract?: string;
  /** What `endorse` and `pending` propose. Defaults to `org.hyperledger.fabric:GetMetadata`, which contracts have. */
  readonly function?: string;
  /** Its arguments, as a JSON list. */
  readonly arguments?: string;
  /** For `transaction` nodes. Defaults to the catalog's `defaultStrategy`. */
  readonly strategy?: string;
  readonly budget?: Numeric;
  /** For `transaction` nodes: whether a peer of the client's organisation must endorse too. Defaults to `preferred`. */
  readonly home?: 'preferred' | 'required' | 'ignored';
  /** Peers that `transaction` nodes use while they suffice: names, addresses, hosts or MSP ids, with commas between. */
  readonly prefer?: string;
  /** Peers that no node asks, named likewise. */
  readonly exclude?: string;
  /** How many clients like this one share the peers, for load that the ledger does not show. Defaults to a few. */
  readonly clients?: Numeric;
}

export interface NetworkSettings extends SimulatedSettings, FabricSettings {
  readonly name?: string;
  /** Defaults to `simulated`. The settings of the other kind are kept and ignored. */
  readonly kind?: 'simulated' | 'fabric';
  /** For requests without their own. Defaults to `ANY Endorsement` when simulated, and on Fabric to the ledger's. */
  readonly policy?: string;
}

/** PEM text, each of credential type `password`. Line breaks lost in a one-line field are restored. */
export interface NetworkCredentials {
  readonly certificate?: string;
  readonly privateKey?: string;
  readonly tlsClientCert?: string;
  readonly tlsClientKey?: string;
}

interface UsesNetwork {
  /** The id of a network node. */
  readonly network?: string;
}

/** What the two nodes that take requests share. A blank `policy` means `msg.policy`, or else the network's. */
export interface RequestSettings extends UsesNetwork, Typed<'policy', TextSource> {
  /** Makes the choices repeatable. Defaults to none. */
  readonly seed?: Numeric;
  /** Defaults to 1000. */
  readonly maxInFlight?: Numeric;
}

/** A blank `strategy` means `msg.strategy`, or else the catalog's `defaultStrategy`. */
export interface EndorseSettings extends RequestSettings, Typed<'strategy', TextSource> {
  /** For `adaptive`: requests per transaction. Defaults to the strategy's own. */
  readonly budget?: Numeric;
  /** For `rnd-load`: the network's load. Defaults to 0.5. */
  readonly load?: Numeric;
  /** For one call to one peer. Defaults to 30000, which on Fabric is also the most. */
  readonly timeoutMs?: Numeric;
}

export type PendingSettings = RequestSettings;

export interface SelectSettings {
  /** `eligible-delay`, the default, is OPEN's. `given` keeps the order that the message has. */
  readonly order?: 'eligible-delay' | 'delay' | 'pending' | 'random' | 'given';
  /** `all-then-half`, the default, is OPEN's. `fewest` is what the policy needs. `number` reads `count`. */
  readonly choose?: 'all-then-half' | 'half' | 'all' | 'fewest' | 'number';
  readonly count?: Numeric;
}

export interface BudgetSettings {
  /** The most requests per transaction, on average. Defaults to that of `adaptive`, or to half without `yieldToLoad`. */
  readonly budget?: Numeric;
  /** Allows fewer when the peers have no room for them, as `adaptive` does. Defaults to true. */
  readonly yieldToLoad?: boolean;
}

export interface SparesSettings {
  /** Lets a chosen peer give its place to quicker spares, as `adaptive` does. Defaults to true. */
  readonly mayDropChosen?: boolean;
}

export interface HedgeSettings {
  /** How long after its call a reply is overdue. Defaults to what `adaptive` makes of each peer's forecast. */
  readonly overdueAfterMs?: Numeric;
  /** The share of further calls that hedges may add. Defaults to `adaptive`'s, or with `overdueAfterMs` to no limit. */
  readonly share?: Numeric;
}

export interface ReplicateSettings {
  /** For one call to one peer. Defaults to 30000, which on Fabric is also the most. */
  readonly timeoutMs?: Numeric;
}

/**
 * A blank `channel` or `contract` means the network's. `arguments` defaults to `msg.payload`: a list is the
 * arguments, anything else is the one argument, and nothing or empty text is none. Text and Buffers are sent as they
 * are, and other values as JSON. `transient` is an object of such values; it has no literal type, so that it stays out
 * of the flow file. `organizations` is a list, or text with commas between.
 */
export interface TransactionSettings
  extends
    UsesNetwork,
    Typed<'channel', TextSource>,
    Typed<'contract', TextSource>,
    Typed<'function', TextSource>,
    Typed<'arguments', DataSource | 'none'>,
    Typed<'transient', 'none' | 'msg' | 'flow' | 'global' | 'env'>,
    Typed<'organizations', TextSource> {
  /** Defaults to `submit`, which waits for the commit. */
  readonly action?: 'submit' | 'evaluate';
  readonly output?: PayloadFormat;
  /** The most times to endorse and submit, when reads conflict or differ. Defaults to 1. */
  readonly attempts?: Numeric;
  /** For the whole transaction. Defaults to 60000. */
  readonly timeoutMs?: Numeric;
  /** Defaults to 1000. */
  readonly maxInFlight?: Numeric;
}

/** How bytes from a chaincode become `msg.payload`. Defaults to `text`. Bytes that are not JSON stay text. */
export type PayloadFormat = 'text' | 'json' | 'buffer';

export interface EventsSettings extends UsesNetwork {
  /** Blank for the network's. */
  readonly channel?: string;
  readonly contract?: string;
  /** Only events of this name. Defaults to all. */
  readonly eventName?: string;
  /** Where to begin when there is no checkpoint. Defaults to the next block. */
  readonly startBlock?: Numeric;
  /** Whether to resume after a restart, from a file in Node-RED's user directory. Defaults to true. */
  readonly checkpoint?: boolean;
  readonly output?: PayloadFormat;
}

export interface LoadSettings {
  /** Defaults to `poisson`. `square` is Poisson during the first `duty` of each period, and silent after. */
  readonly shape?: 'poisson' | 'square';
  /** Messages per second while sending, at most 10000. Defaults to 20. */
  readonly rate?: Numeric;
  /** Defaults to 1200. */
  readonly periodMs?: Numeric;
  /** Above 0 and at most 1. Defaults to 0.5. */
  readonly duty?: Numeric;
  /** Stops after this many. Defaults to no limit. */
  readonly count?: Numeric;
  /** Whether to start on deploy. Defaults to false. */
  readonly autostart?: boolean;
  readonly seed?: Numeric;
}

export type FaultAction = 'slow' | 'hang' | 'crash' | 'lag' | 'restore';

/**
 * `peer` is a name, an MSP id or a number from 1; blank means `msg.peer`, and for `restore` without that, every peer.
 * `action` is a {@link FaultAction}; blank means `msg.payload`.
 */
export interface FaultSettings extends UsesNetwork, Typed<'peer', TextSource>, Typed<'action', TextSource> {
  /** For `slow`: how many times as long. Defaults to 10, or to 1 when `addMs` is given. */
  readonly factor?: Numeric;
  readonly addMs?: Numeric;
  /** Restores the peer after this long. Defaults to never. */
  readonly durationMs?: Numeric;
}

/** `scenario` is YAML or JSON `text` (the default; blank is the default scenario), a `file`, or a property. */
export type SimulateSettings = Typed<'scenario', 'text' | 'file' | 'msg' | 'flow' | 'global'>;

export interface StatsSettings {
  /** Defaults to 10000. */
  readonly windowMs?: Numeric;
  /** How often to report while the window holds anything. Defaults to 1000. */
  readonly intervalMs?: Numeric;
  /** What tells the series apart. Defaults to `source`. */
  readonly groupBy?: 'source' | 'strategy' | 'topic' | 'none';
  /** The figure on the second output. Defaults to `meanMs`. */
  readonly metric?: 'meanMs' | 'p50Ms' | 'p95Ms' | 'p99Ms' | 'perSecond' | 'requestsPerTransaction';
  /**
   * The shape of the third output: a `list` of bars, or `named` shares for a dashboard chart with its default settings.
   * `auto`, the default, is `named` when the output is wired straight to such a chart.
   */
  readonly bars?: 'auto' | 'list' | 'named';
}

/** Every node type. All but the first are in the palette. */
export interface SettingsByType {
  'rx-endorse-network': NetworkSettings;
  'rx-endorse-endorse': EndorseSettings;
  'rx-endorse-pending': PendingSettings;
  'rx-endorse-select': SelectSettings;
  'rx-endorse-probe': object;
  'rx-endorse-forecast': object;
  'rx-endorse-budget': BudgetSettings;
  'rx-endorse-spares': SparesSettings;
  'rx-endorse-explore': object;
  'rx-endorse-hedge': HedgeSettings;
  'rx-endorse-replicate': ReplicateSettings;
  'rx-endorse-quorum': object;
  'rx-endorse-transaction': TransactionSettings;
  'rx-endorse-events': EventsSettings;
  'rx-endorse-load': LoadSettings;
  'rx-endorse-fault': FaultSettings;
  'rx-endorse-simulate': SimulateSettings;
  'rx-endorse-stats': StatsSettings;
}

export type NodeType = keyof SettingsByType;
