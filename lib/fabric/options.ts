import type { ChannelOptions } from '@grpc/grpc-js';
import type { SchedulerLike } from 'rxjs';
import type { Random, Strategy } from '../core/strategy';
import type { Policy } from '../policy/policy';
import type { Profile } from './profile/profile';

/** PEM text, or the bytes of a PEM file. */
export type Pem = string | Uint8Array;

/** A client identity, as `@hyperledger/fabric-gateway` takes it. */
export interface Identity {
  readonly mspId: string;
  readonly credentials: Uint8Array;
}

/** Signs a digest. The signers of `@hyperledger/fabric-gateway` fit. */
export type Signer = (digest: Uint8Array) => Promise<Uint8Array>;

/** Makes the digest that a signer takes. The hashes of `@hyperledger/fabric-gateway` fit. */
export type Hash = (message: Uint8Array) => Uint8Array;

/** Where a peer is and how to trust it. */
export interface PeerEndpoint {
  /** `host:port`. */
  readonly address: string;
  /** A name to show in place of the address. */
  readonly name?: string | undefined;
  /** The peer's organisation. Needed only where discovery is off. */
  readonly mspId?: string | undefined;
  /** Defaults to whether `tlsRootCert` is given. TLS without `tlsRootCert` trusts the system's roots. */
  readonly tls?: boolean | undefined;
  /** One or more certificates that the peer's TLS certificate must chain to. */
  readonly tlsRootCert?: Pem | undefined;
  /** The name to expect in the peer's TLS certificate, if not the host dialled. */
  readonly serverNameOverride?: string | undefined;
  /** gRPC settings for this peer alone. */
  readonly grpcOptions?: ChannelOptions | undefined;
}

/** Where to dial an advertised peer. The TLS name stays the advertised host unless it is given. */
export type DialledAddress = string | { readonly address: string; readonly serverNameOverride?: string | undefined };

/**
 * From the addresses that peers advertise to those this process can dial. A table's keys are `host:port`, `host` or
 * `*`, tried in that order, and a value without a port keeps the advertised one: `{ '*': 'localhost' }` suits
 * containers with published ports. Addresses that it leaves out are dialled as advertised.
 */
export type AddressMap =
  | Readonly<Record<string, DialledAddress>>
  | ((advertised: { readonly address: string; readonly mspId: string }) => DialledAddress | undefined);

/** Settings for every connection to a peer. */
export interface ConnectionOptions {
  /** With `tlsClientKey`, what to present to peers that require mutual TLS. */
  readonly tlsClientCert?: Pem | undefined;
  readonly tlsClientKey?: Pem | undefined;
  /**
   * gRPC settings, laid over each peer's own and the defaults: keep-alive every 2 minutes, 100 MiB messages,
   * and reconnection within 2 s.
   */
  readonly grpcOptions?: ChannelOptions | undefined;
}

/** What `renew` takes: an identity, a TLS client certificate with its key, or both. What is left out stays as it is. */
export interface Renewal extends Omit<ConnectionOptions, 'grpcOptions'> {
  /** Of the same organisation as before. */
  readonly identity?: Identity | undefined;
  /** Leave it out if the new certificate is for the same key. */
  readonly signer?: Signer | undefined;
  readonly hash?: Hash | undefined;
}

/** How to find a Fabric network's peers and policies. */
export interface NetworkOptions extends ConnectionOptions {
  /** Who asks for discovery, ledger heights and chaincode definitions. Transactions may be anyone's. */
  readonly identity: Identity;
  /**
   * Signs those queries. It can be left out only with `discovery: false` and a `policy`. Wrap an HSM's signer in
   * `queuedSigner`, and give the result to `connect` too.
   */
  readonly signer?: Signer | undefined;
  /** Defaults to SHA-256. */
  readonly hash?: Hash | undefined;
  /** The seed peers, most preferred first. With `discovery: false`, all the peers there are. */
  readonly peers?: readonly PeerEndpoint[] | undefined;
  /** What `readProfile` returned. Its peers follow those in `peers`, and other options win over its settings. */
  readonly profile?: Profile | undefined;
  /** Whether to learn the peers from service discovery. One that it stops listing is kept for 60 s. Defaults to true. */
  readonly discovery?: boolean | undefined;
  readonly addressMap?: AddressMap | undefined;
  /**
   * Peers that are sent nothing, each by its name, address, host or MSP id. The Gateway cannot be told of them, so
   * no call is then passed to it. A misspelt name excludes nobody: check with `snapshot()`.
   */
  readonly exclude?: readonly string[] | undefined;
  /** The endorsement policy of every chaincode not in `policies`. By default, policies are read from the ledger. */
  readonly policy?: Policy | string | undefined;
  /** Endorsement policies by `channel/chaincode` or by `chaincode`. */
  readonly policies?: Readonly<Record<string, Policy | string>> | undefined;
  /** How often to repeat discovery while a channel is in use. Defaults to 5000. */
  readonly discoveryIntervalMs?: number | undefined;
  /**
   * How often to ask the home organisation's peers for their heights while a channel is in use. Other peers are asked
   * every fifteenth time, or every time while they lag or serve calls without a home peer. Defaults to 1000.
   */
  readonly heightIntervalMs?: number | undefined;
  /**
   * How long a peer may answer nothing, not even a ping, before its calls go to others. Distant peers and large messages
   * get more. After a further 2 s the peer is dialled afresh, in case a firewall has dropped the connection. Defaults to 300.
   */
  readonly failoverMs?: number | undefined;
  /** Where all timeouts, intervals and delays take their time from. Defaults to `monotonicScheduler`. */
  readonly scheduler?: SchedulerLike | undefined;
}

/** What `createClient` takes. */
export interface ClientOptions extends NetworkOptions {
  /**
   * Whom to ask: a strategy, or the name of a built-in one other than `rnd-load`, which needs `rndLoad(load)`. It learns
   * separately for each channel, chaincode and operation. Defaults to `adaptive`.
   */
  readonly strategy?: Strategy | string | undefined;
  /**
   * Whether a peer of the home organisation must give each result too. With `preferred`, the default, others decide
   * when none of its peers can be reached, unless private data may be involved.
   */
  readonly home?: 'preferred' | 'required' | 'ignored' | undefined;
  /** Peers to use while they suffice, named as in `exclude`. The others are asked when those fail or are overdue. */
  readonly prefer?: readonly string[] | undefined;
  /**
   * Whether a Submit whose peer fails or falls silent may be sent again through another. Defaults to true, which holds
   * only for a transaction with nothing but plain public writes.
   */
  readonly resend?: boolean | undefined;
  /**
   * How many clients like this one share the peers. The default strategy uses it where the ledger does not show the
   * load, as for queries, and otherwise assumes a few.
   */
  readonly clients?: number | undefined;
  /** Defaults to `Math.random`. */
  readonly random?: Random | undefined;
  /** How long one peer may take over one proposal. Defaults to 30000, or until the call's deadline if that is later. */
  readonly timeoutMs?: number | undefined;
  /**
   * Endorse and Evaluate calls beyond this many fail at once with `RESOURCE_EXHAUSTED`. A peer with this many unanswered
   * proposals is sent no spares, and with twice as many nothing at all. Defaults to 1000.
   */
  readonly maxInFlight?: number | undefined;
}
