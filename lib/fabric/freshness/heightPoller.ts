import { common, gateway } from '@hyperledger/fabric-protos';
import { firstValueFrom } from 'rxjs';
import type { Clock } from '../clock';
import type { PeerConnection } from '../connection/peerConnection';
import { decode } from '../wire/decode';
import { COMMIT_STATUS } from '../wire/gatewayRequest';
import type { ChannelPeer } from '../channel/channelPeer';
import type { Condition } from '../channel/condition';
import { Cooldown } from '../cooldown';
import { isRefusal, type Queries, runQuery } from '../channel/queries';

const ASK_AGAIN_AFTER_MS = 60_000;
/** A peer that lacks the transaction does not say so; it waits. */
const COMMIT_STATUS_TIMEOUT_MS = 500;

/** A signed `CommitStatus` request for a transaction, and the height at which a peer can answer it. */
export interface Milestone {
  readonly request: Buffer;
  readonly height: number;
}

/**
 * Asks a peer how far its ledger has got, one question at a time. Where `GetChainInfo` is refused, it asks for the
 * status of our latest transaction, which shows at least whether the peer has that.
 */
export class HeightPoller {
  milestone: Milestone | undefined;
  /** The first block of the first seed that has told. It is kept while that seed is away. */
  #seed = { rank: Infinity, firstBlock: Infinity };
  readonly #running = new Map<ChannelPeer, Promise<void>>();
  readonly #refusals: Cooldown<ChannelPeer>;

  constructor(
    private readonly channel: string,
    private readonly queries: Queries,
    clock: Clock,
  ) {
    this.#refusals = new Cooldown(clock, ASK_AGAIN_AFTER_MS);
  }

  /** Updates the peer's height. It never fails: a peer that does not answer keeps the height it had. */
  poll(peer: ChannelPeer): Promise<void> {
    let running = this.#running.get(peer);
    if (!running) {
      running = this.#ask(peer)
        .catch(() => undefined)
        .finally(() => {
          this.#running.delete(peer);
          peer.polls++;
        });
      this.#running.set(peer, running);
    }
    return running;
  }

  /** The greatest height that a poll of this peer can confirm. */
  reachOf(peer: ChannelPeer): number {
    return this.#refusals.last(peer) ? (this.milestone?.height ?? 0) : Infinity;
  }

  /** For a new identity, which peers may not refuse. */
  forgetRefusals(): void {
    this.#refusals.clear();
  }

  async ledgerAt(connection: PeerConnection, timeoutMs?: number): Promise<{ height: number; firstBlock: number }> {
    const proposal = await this.queries.reused('qscc', 'GetChainInfo', this.channel);
    const { result } = await firstValueFrom(runQuery(connection, proposal, { timeoutMs }));
    const info = decode(common.BlockchainInfo, result);
    const snapshot = info.getBootstrappingsnapshotinfo();
    return { height: info.getHeight(), firstBlock: snapshot ? snapshot.getLastblockinsnapshot() + 1 : 0 };
  }

  historyOf(peer: ChannelPeer): Condition['history'] {
    if ((peer.firstBlock ?? 0) > this.#seed.firstBlock) {
      return 'shorter';
    }
    return peer.firstBlock === undefined || this.#refusals.last(peer) ? 'unknown' : 'whole';
  }

  #noteFirstBlock(peer: ChannelPeer, firstBlock: number): void {
    peer.firstBlock = firstBlock;
    if (peer.seedRank < Infinity && peer.seedRank <= this.#seed.rank) {
      this.#seed = { rank: peer.seedRank, firstBlock };
    }
  }

  async #ask(peer: ChannelPeer): Promise<void> {
    if (!this.#refusals.active(peer)) {
      try {
        const before = peer.height;
        const { height, firstBlock } = await this.ledgerAt(peer.connection);
        this.#noteFirstBlock(peer, firstBlock);
        // News that came meanwhile may be newer than this answer.
        peer.setHeight(peer.height > before ? Math.max(peer.height, height) : height);
        this.#refusals.end(peer);
        return;
      } catch (error) {
        if (!isRefusal(error)) {
          throw error;
        }
        this.#refusals.start(peer, true);
      }
    }
    if (this.milestone && peer.height < this.milestone.height) {
      const response = await firstValueFrom(
        peer.connection.call(COMMIT_STATUS, this.milestone.request, { timeoutMs: COMMIT_STATUS_TIMEOUT_MS }),
      );
      peer.reached(decode(gateway.CommitStatusResponse, response).getBlockNumber() + 1);
    }
  }
}
