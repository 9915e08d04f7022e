import { defer, exhaustMap, ignoreElements, interval, merge, type Observable, race, share, tap } from 'rxjs';
import { satisfies } from '../../policy/evaluate/satisfies';
import type { ChannelPeer } from '../channel/channelPeer';
import type { Handover } from '../clientEvents';
import type { CallResult } from '../endorsement/route';
import { requirementsOf } from '../planning/validationRequirements';
import type { ChannelState } from '../state/channelState';
import { type ProposalRequest, withTargetOrganization } from '../wire/gatewayRequest';
import type { Proposal } from '../wire/proposal';
import { decodeEndorseResponse } from '../wire/transaction';
import type { Forwarded } from './forward';
import { firstUnlessAborted } from './unaryCall';

export const BUSY: Handover = { reason: 'busy', message: 'this process has no CPU to spare for asking the peers' };

/** With fewer calls in flight, it is something else that keeps the process busy. */
const MIN_IN_FLIGHT = 16;
/** Handing calls over ends the saturation that it answers, so it goes on for a while. */
const LINGER_MS = 2000;
/** Half of what a Gateway takes at a time by default, since other clients use it too. */
const MAX_AT_GATEWAY = 250;
/** How long the Gateway gets no more calls after it has failed one, or has kept one for as long. */
const PAUSE_MS = 5000;

/**
 * Sends a channel's plain calls through the seed's Gateway while this process is saturated: that takes one gRPC call
 * and no signature check, so the client carries nearly as much as the stock one. Only a success is used. A call that the
 * Gateway fails, or that may be waiting for a frozen peer, is left for the client to serve as usual.
 */
export class Overflow {
  /** The calls at the Gateway, oldest first. */
  readonly #calls = new Set<{ readonly sentAt: number }>();
  /** Emits when a peer falls silent. Pings go out while there are calls at the Gateway, since no call of ours would show it. */
  readonly #silence$: Observable<unknown>;
  #busyUntil = -Infinity;
  #pausedUntil = -Infinity;

  constructor(private readonly channel: ChannelState) {
    const { clock, failoverMs } = channel.settings;
    const watch = ({ connection }: ChannelPeer): Observable<unknown> =>
      merge(
        connection.silence$,
        interval(failoverMs, clock.scheduler).pipe(
          exhaustMap(() => connection.heartbeat()),
          ignoreElements(),
        ),
      );
    this.#silence$ = defer(() => merge(...channel.peers.map(watch))).pipe(share());
  }

  /** Gives `undefined` for a call that the client has to serve itself. */
  async serve(
    request: ProposalRequest,
    forwarded: Forwarded,
    signal: AbortSignal,
    inFlight: number,
  ): Promise<CallResult | undefined> {
    const { clock } = this.channel;
    const seed = inFlight >= MIN_IN_FLIGHT && this.#isBusy() ? await this.#seedFor(request) : undefined;
    if (!seed || !this.#hasRoom()) {
      return undefined;
    }
    const call = { sentAt: clock.now() };
    this.#calls.add(call);
    try {
      const response = await firstUnlessAborted(this.#send(seed, request, forwarded), signal);
      const used = request.operation === 'endorse' ? await this.#validEndorsers(request.proposal, response) : [];
      return { response, used };
    } catch {
      signal.throwIfAborted();
      this.#pause();
      return undefined;
    } finally {
      this.#calls.delete(call);
    }
  }

  #isBusy(): boolean {
    const { clock } = this.channel;
    if (clock.isSaturated()) {
      this.#busyUntil = clock.now() + LINGER_MS;
    }
    return clock.now() < this.#busyUntil;
  }

  /** The seed, if its Gateway can be expected to do all that we would: nothing is private, and no peer is to be avoided. */
  async #seedFor({ operation, proposal, organizations }: ProposalRequest): Promise<ChannelPeer | undefined> {
    const { peers, membership, heights, planner } = this.channel;
    const seed = peers.find(({ seedRank }) => seedRank === 1);
    const isPlain =
      !proposal.hasTransientData &&
      organizations.length === 0 &&
      seed?.mspId === membership.homeOf(proposal.mspId) &&
      seed.has(proposal.chaincode) &&
      seed.height >= heights.reported &&
      peers.every(
        (peer) =>
          peer.healthy && !peer.isPreferred && !(peer.mspId === seed.mspId && this.channel.mayShortenHistory(peer)),
      );
    if (!isPlain) {
      return undefined;
    }
    if (operation === 'evaluate') {
      return seed;
    }
    const plan = await planner.guess(proposal);
    return plan instanceof Error || plan.collections.length > 0 ? undefined : seed;
  }

  #hasRoom(): boolean {
    const now = this.channel.clock.now();
    const [oldest] = this.#calls;
    if (oldest && now - oldest.sentAt > PAUSE_MS) {
      this.#pause();
    }
    return now >= this.#pausedUntil && this.#calls.size < MAX_AT_GATEWAY;
  }

  #pause(): void {
    this.#pausedUntil = this.channel.clock.now() + PAUSE_MS;
  }

  #send(
    { connection, mspId }: ChannelPeer,
    { operation }: ProposalRequest,
    { method, request, metadata }: Forwarded,
  ): Observable<Buffer> {
    // Left to itself, the Gateway would let an outsider answer a private query.
    const sent = operation === 'evaluate' ? withTargetOrganization(request, mspId) : request;
    const { timeoutMs } = this.channel.settings;
    const giveUp = (): never => {
      throw new Error('a peer has stopped answering');
    };
    return race(
      this.#silence$.pipe(tap(giveUp), ignoreElements()),
      connection.call(method, sent, { timeoutMs }, metadata?.clone()),
    );
  }

  /** @throws if the transaction is one of those that the Gateway gets wrong. */
  async #validEndorsers({ chaincode, transactionId }: Proposal, response: Buffer): Promise<ChannelPeer[]> {
    const { membership, planner, commits } = this.channel;
    const { simulation, endorsers } = decodeEndorseResponse(response);
    const peers = endorsers.flatMap((identity) => membership.peerWith(identity) ?? []);
    const { policy, keepers } = await planner.plan(requirementsOf(chaincode, simulation.readWriteSet));
    if (peers.length < endorsers.length || !satisfies(policy, peers) || !keepers.every((keeps) => peers.some(keeps))) {
      throw new Error('the endorsers do not suffice');
    }
    commits.endorsed(transactionId, simulation.readWriteSet);
    return peers;
  }
}
