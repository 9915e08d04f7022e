import type { Home, NetworkOptions, StrategyContext, Transport } from '../../lib/index';
import type { Problem } from '../contract/messages';
import type { ConnectionAnswer, LivePeer } from '../contract/routes';

/** What `endorse` needs to run on a network. */
export interface Endorsers
  extends
    Pick<NetworkOptions, 'peers' | 'policy' | 'organizations'>,
    Pick<StrategyContext, 'channelRate' | 'clients' | 'callCostMs'> {
  readonly transport: Transport;
  /** For one call to one peer, unless the node has its own. */
  readonly timeoutMs?: number;
  /** From a scenario: whose peer must endorse too, and the client's own time, which is added to each latency. */
  readonly home?: Home | undefined;
  readonly overheadMs?: number | undefined;
  /** The client's organisation. */
  readonly mspId: string;
  /**
   * Makes a request's payload from `msg.proposal`.
   *
   * @throws if that is malformed.
   */
  propose(proposal: unknown): unknown;
  /** The function's result in a reply's value, where there is one. */
  resultOf(value: unknown): Uint8Array | undefined;
}

/** Simulated peers or a Fabric network, as the nodes see either. */
export interface Network {
  readonly kind: 'simulated' | 'fabric';
  /** Why the last attempt to use it failed, if it did. */
  readonly problem: string | undefined;
  /** Resolves to the same object each time, once the peers and their policy are known, or to why they are not. */
  endorsers(): Promise<Endorsers | Problem>;
  /** The same, but only while a peer can be reached. */
  readiness(): Promise<object>;
  livePeers(): Omit<LivePeer, 'share'>[];
  test(): Promise<ConnectionAnswer>;
  close(): void;
}
