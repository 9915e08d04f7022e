/** The flags that lead to a network, as parsed. */
export interface ConnectionFlags {
  readonly profile?: string;
  readonly peer?: readonly string[];
  readonly tlsCa?: readonly string[];
  readonly serverName?: string;
  readonly mspId?: string;
  readonly user?: string;
  readonly cert?: string;
  readonly key?: string;
  readonly map?: readonly string[];
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly discovery: boolean;
  readonly policy?: string;
}

/** The command line of `rx-endorse peers`. */
export interface PeersFlags extends ConnectionFlags {
  readonly channel?: string;
  readonly chaincode?: string;
  readonly json?: boolean;
  readonly timeout: number;
}
