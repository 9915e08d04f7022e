/** Where to dial a peer, and the name to expect there. */
export interface ProfileEndpoint {
  /** `host:port`, with an IPv6 host in brackets. */
  readonly address: string;
  /** The name in the peer's certificate. Without TLS it is still the authority, by which a proxy may route. */
  readonly serverNameOverride?: string;
}

/** A peer of a connection profile. */
export interface ProfilePeer extends ProfileEndpoint {
  readonly name: string;
  /** Absent when no organisation of the profile lists the peer. */
  readonly mspId?: string;
  readonly tls: boolean;
  /** One or more PEM certificates. A TLS peer without any is checked against the system's roots. */
  readonly tlsRootCert?: Buffer;
  /** The peer's `grpc.*` channel options, other than the name overrides. */
  readonly grpcOptions?: Readonly<Record<string, string | number>>;
}

/** What a client needs from a connection profile, whichever tool wrote it. */
export interface Profile {
  /** In the order of the file. */
  readonly peers: readonly ProfilePeer[];
  /** The names of the channels that the profile mentions. */
  readonly channels: readonly string[];
  /** The organisation that the profile was written for. */
  readonly clientMspId?: string;
  /** The client's certificate and key for mutual TLS, as PEM. */
  readonly tlsClientCert?: Buffer;
  readonly tlsClientKey?: Buffer;
  /**
   * Where to dial a peer that discovery advertises as `host:port`, going by the profile's `entityMatchers` and by the
   * names of its peers. Returns `undefined` when the profile says nothing of that address.
   */
  readonly mapAddress: (advertised: string) => ProfileEndpoint | undefined;
  /** Whether an `ignoreEndpoint` rule hides the peer that discovery advertises as `host:port`. */
  readonly ignores?: (advertised: string) => boolean;
}
