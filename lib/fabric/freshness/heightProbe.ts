import { common, gateway } from '@hyperledger/fabric-protos';
import { firstValueFrom } from 'rxjs';
import type { PeerConnection } from '../connection/peerConnection';
import { decode } from '../wire/decode';
import { COMMIT_STATUS } from '../wire/gatewayRequest';
import type { Proposal } from '../wire/proposal';
import type { ChannelPeer } from '../channel/channelPeer';
import { Memo } from '../memo';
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
export class HeightProbe {
  milestone: Milestone | undefined;
  readonly #proposal = new Memo<Proposal>();
  readonly #running = new Map<ChannelPeer, Promise<void>>();
  readonly #refusedAt = new WeakMap<ChannelPeer, number>();

  constructor(
    private readonly channel: string,
    private readonly queries: Queries,
  ) {}

  /** Updates the member's height. It never fails: a peer that does not answer keeps the height it had. */
  probe(member: ChannelPeer): Promise<void> {
    let running = this.#running.get(member);
    if (!running) {
      running = this.#ask(member)
        .catch(() => undefined)
        .finally(() => this.#running.delete(member));
      this.#running.set(member, running);
    }
    return running;
  }

  /** The greatest height that a probe of this member can confirm. */
  reachOf(member: ChannelPeer): number {
    return this.#refusedAt.has(member) ? (this.milestone?.height ?? 0) : Infinity;
  }

  /** One signed proposal serves every peer. It is renewed because peers refuse old timestamps. */
  async heightAt(connection: PeerConnection, timeoutMs?: number): Promise<number> {
    const proposal = await this.#proposal.get('', () => this.queries.propose('qscc', 'GetChainInfo', this.channel));
    const { result } = await firstValueFrom(runQuery(connection, proposal, timeoutMs));
    return decode(common.BlockchainInfo, result).getHeight();
  }

  async #ask(member: ChannelPeer): Promise<void> {
    if (performance.now() - (this.#refusedAt.get(member) ?? -Infinity) > ASK_AGAIN_AFTER_MS) {
      try {
        const before = member.height;
        const height = await this.heightAt(member.connection);
        // News that came meanwhile may be newer than this answer.
        member.isAt(member.height > before ? Math.max(member.height, height) : height);
        this.#refusedAt.delete(member);
        return;
      } catch (error) {
        if (!isRefusal(error)) {
          throw error;
        }
        this.#refusedAt.set(member, performance.now());
      }
    }
    if (this.milestone && member.height < this.milestone.height) {
      const deadline = Date.now() + COMMIT_STATUS_TIMEOUT_MS;
      const response = await firstValueFrom(
        member.connection.call(COMMIT_STATUS, this.milestone.request, { deadline }),
      );
      member.reached(decode(gateway.CommitStatusResponse, response).getBlockNumber() + 1);
    }
  }
}
