import type { Peer } from '../../core/peer';
import type { PeerLabel } from '../clientEvents';
import type { PeerConnection } from '../connection/peerConnection';
import { Verifier } from '../transport/verifier';
import { isSystemChaincode } from '../wire/simulation';
import { Usage } from './usage';

/** A peer that gets its blocks late catches up between them, so it is not trusted again the moment it is level. */
const PROBATION_MS = 3000;

/** A peer in one channel, and what we know of it there. */
export class ChannelPeer implements Peer {
  readonly mspId: string;
  readonly verifier: Verifier;
  readonly usage = new Usage();
  /** `undefined` where no discovery tells. */
  chaincodes: readonly string[] | undefined;
  /** When discovery stopped listing it. */
  missingSince: number | undefined;
  /** The ledger height it is known to have reached; 0 until we know. */
  height = 0;
  /** The height it had, if its ledger has shrunk since. */
  heightBeforeReset = 0;
  #owedHeight = 0;
  #probationUntil = 0;

  constructor(
    readonly id: string,
    readonly label: PeerLabel,
    readonly connection: PeerConnection,
  ) {
    this.mspId = label.mspId;
    this.verifier = new Verifier(label.mspId);
  }

  get lagging(): boolean {
    return this.height < this.#owedHeight || performance.now() < this.#probationUntil;
  }

  get reachable(): boolean {
    return this.connection.state !== 'unreachable';
  }

  /** Whether there is no reason to avoid it. */
  get healthy(): boolean {
    return !this.lagging && this.missingSince === undefined && this.connection.state === 'ready';
  }

  has(chaincode: string): boolean {
    return (this.chaincodes?.includes(chaincode) ?? true) || isSystemChaincode(chaincode);
  }

  reached(height: number): void {
    this.height = Math.max(this.height, height);
  }

  /** A ledger that is being rebuilt does shrink. */
  isAt(height: number): void {
    if (height < this.height) {
      this.heightBeforeReset = Math.max(this.heightBeforeReset, this.height);
    }
    this.height = height;
  }

  startAfresh(ledgerHeight: number): void {
    this.height = Math.min(this.height, ledgerHeight);
    this.heightBeforeReset = this.#owedHeight = this.#probationUntil = 0;
  }

  /** It counts as lagging until it has this height. */
  requireHeight(height: number): void {
    this.#owedHeight = Math.max(this.#owedHeight, height);
  }

  /** It has had time enough to reach this height. */
  isDue(height: number): void {
    this.requireHeight(height);
    if (this.height < height && this.height > 0) {
      this.#probationUntil = performance.now() + PROBATION_MS;
    }
  }
}

/** The operators hand back the peers that they were given, unless a strategy has made up its own. */
export function asMember(peer: Peer): ChannelPeer {
  if (!(peer instanceof ChannelPeer)) {
    throw new TypeError(`the strategy chose ${peer.id}, which is not one of its candidates`);
  }
  return peer;
}
