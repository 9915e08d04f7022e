import type { InspectOptions } from '../channelReport';

export interface MeasureOptions extends InspectOptions {
  readonly chaincode: string;
  /** The function's name, then its arguments. */
  readonly args: readonly string[];
  /** How many proposals to time on each peer. */
  readonly samples: number;
  /** Called with the share that is done, from 0 to 1. */
  readonly onProgress?: ((fraction: number) => void) | undefined;
}

export interface NamedPeer {
  readonly name: string;
  /** Empty for a seed peer whose organisation is unknown. */
  readonly mspId: string;
}

export interface MeasuredPeer extends NamedPeer {
  /** Of a call that gives the peer nothing to do. */
  readonly roundTripMs: number;
  /** What each proposal took beyond the round trip. */
  readonly computationMs: readonly number[];
  /** Why each of its other proposals failed. */
  readonly failures: readonly string[];
}

export interface AbsentPeer extends NamedPeer {
  readonly reason: string;
}

/** How one chaincode call fares on a channel's peers, as seen from here. */
export interface Measurement {
  readonly channel: string;
  readonly policy: string;
  readonly peers: readonly MeasuredPeer[];
  readonly absent: readonly AbsentPeer[];
  /** The peer that a stock client would use as its gateway. */
  readonly gateway: NamedPeer;
  /** The mean time to build and sign a proposal. */
  readonly signingMs: number;
  /** How far peers are slow on the same proposals, from 0 to 1. */
  readonly correlation: number;
}
