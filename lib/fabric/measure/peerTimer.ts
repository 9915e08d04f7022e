import { firstValueFrom } from 'rxjs';
import { median } from 'simple-statistics';
import { messageOf } from '../../core/messageOf';
import type { Clock } from '../clock';
import type { PeerConnection } from '../connection/peerConnection';
import { processProposal } from '../transport/processProposal';
import { failureIn, ProposalError } from '../transport/proposalError';
import type { Proposal } from '../wire/proposal';
import type { AbsentPeer, MeasuredPeer, NamedPeer } from './measurement';

const PINGS = 9;
/** A peer that fails this often in a row is left in peace. */
const MOST_FAILURES = 3;
/** The first proposals may start the chaincode, and meet cold caches at both ends. */
export const WARM_UP_PROPOSALS = 3;
/** A proposal can beat the usual ping, but no work takes no time. */
const LEAST_COMPUTATION_MS = 0.01;

/** Times calls to one peer. */
export class PeerTimer {
  readonly #pingsMs: number[] = [];
  readonly #proposalsMs: number[] = [];
  readonly #failures: string[] = [];
  #failuresInRow = 0;
  #warmUpLeft = WARM_UP_PROPOSALS;

  constructor(
    readonly peer: NamedPeer,
    private readonly connection: PeerConnection,
    private readonly timeoutMs: number,
    private readonly clock: Clock,
  ) {}

  get isGivenUp(): boolean {
    return this.#failuresInRow >= MOST_FAILURES;
  }

  async ping(): Promise<void> {
    while (this.#pingsMs.length < PINGS && !this.isGivenUp) {
      const ms = await this.#time(() => this.connection.ping(this.timeoutMs));
      if (ms !== undefined) this.#pingsMs.push(ms);
    }
  }

  /** Resolves to the time taken, unless the proposal failed or only warmed up. */
  async propose(proposal: Proposal): Promise<number | undefined> {
    const ms = await this.#time(async () => {
      const failure = failureIn(
        await firstValueFrom(processProposal(this.connection, proposal, { timeoutMs: this.timeoutMs })),
        proposal,
      );
      if (failure) throw failure;
    });
    if (this.#warmUpLeft-- > 0 || ms === undefined) return undefined;
    this.#proposalsMs.push(ms);
    return ms;
  }

  result(): MeasuredPeer | AbsentPeer {
    if (this.isGivenUp || this.#proposalsMs.length === 0) return { ...this.peer, reason: this.#failures.at(-1) ?? '' };
    const roundTripMs = median(this.#pingsMs);
    const computationMs = this.#proposalsMs.map((ms) => Math.max(ms - roundTripMs, LEAST_COMPUTATION_MS));
    return { ...this.peer, roundTripMs, computationMs, failures: this.#failures };
  }

  async #time(call: () => Promise<void>): Promise<number | undefined> {
    const start = this.clock.now();
    try {
      await call();
      this.#failuresInRow = 0;
      return this.clock.now() - start;
    } catch (error) {
      const isLate = error instanceof ProposalError && error.kind === 'timeout';
      this.#failures.push(isLate ? `no answer within ${this.timeoutMs} ms` : messageOf(error));
      this.#failuresInRow++;
      return undefined;
    }
  }
}
