import { status } from '@grpc/grpc-js';
import type { GatewayError, SubmittedTransaction, Transaction } from '@hyperledger/fabric-gateway';
import { odd } from '../../../network/hooks';
import { text } from '../support/transactions';
import { verdictNamed } from './blocks';
import { SECRET } from './call';
import type { Clients } from './clients';
import { dated } from './news';
import { encode } from './shapes';
import type { Observation, Stage, Trial } from './trials';

/** The least that the manual has a client wait before it sends a copy to a peer that is alive. */
const OVERDUE_MS = { proposal: Infinity, submit: 400, status: 1000 };

/** Far beyond any call or fault here: it only turns a stall into a difference. */
const inTime = () => ({ deadline: Date.now() + 60_000 });

/** A trial in progress. Each writes keys of its own, which start with `prefix`. A stage after a failure does nothing. */
export class Attempt {
  id?: string;
  readonly seen: { -readonly [Part in keyof Observation]?: Observation[Part] } = {};
  /** The call that is waiting for its answer. */
  awaiting?: Stage;
  #transaction?: Transaction;
  #submitted?: SubmittedTransaction;

  constructor(
    readonly trial: Trial,
    readonly prefix: string,
    private readonly clients: Clients,
  ) {}

  propose(): Promise<void> {
    const { call, client } = this.trial;
    const contract = this.clients[client](call.caller).contract(call.chaincode, call.channel);
    const proposal = contract.newProposal('script', {
      arguments: [this.prefix, encode(call.steps)],
      transientData: call.transient ? { value: SECRET } : undefined,
      endorsingOrganizations: call.organizations,
    });
    this.id = proposal.getTransactionId();
    return this.#stage('proposal', async () => {
      if (call.operation === 'submit') this.#transaction = await proposal.endorse(inTime());
      this.seen.result = dated(text(this.#transaction?.getResult() ?? (await proposal.evaluate(inTime()))));
    });
  }

  get isEndorsed(): boolean {
    return this.#transaction !== undefined;
  }

  get hasEnded(): boolean {
    const { error, result, verdict } = this.seen;
    return !!error || (this.isEndorsed ? verdict : result) !== undefined;
  }

  async submit(): Promise<void> {
    if (!this.#transaction) return;
    await this.#stage('submit', async () => (this.#submitted = await this.#transaction!.submit(inTime())));
  }

  async awaitStatus(): Promise<void> {
    if (!this.#submitted) return;
    await this.#stage('status', async () => {
      this.seen.verdict = verdictNamed((await this.#submitted!.getStatus(inTime())).code);
    });
  }

  async #stage(stage: Stage, action: () => Promise<unknown>): Promise<void> {
    this.awaiting = stage;
    if (stage !== 'proposal' && this.#doubtsSeed()) this.seen.doubtedSeed = true;
    const startedAt = performance.now();
    await action().catch((thrown: GatewayError) => {
      if (!thrown.details) throw thrown;
      this.seen.error = { stage, ...this.#inCommonWords(thrown) };
    });
    if (performance.now() - startedAt >= OVERDUE_MS[stage]) this.seen.wasOverdue = true;
    this.awaiting = undefined;
  }

  #doubtsSeed(): boolean {
    const { client, call } = this.trial;
    if (client !== 'ours' || !call.fault) return false;
    const seed = odd.peer(call.caller.seed);
    const addresses = [seed.address, this.clients.links().dialled(seed).address];
    const { client: own, troubles } = this.clients.ours(call.caller);
    const isSeed = ({ address }: { address: string }) => addresses.includes(address);
    return (
      own.snapshot().some((row) => row.channel === call.channel && isSeed(row) && row.state === 'lagging') ||
      troubles.findLast(({ channel, peer }) => channel === call.channel && isSeed(peer))?.cause.endsWith('-late') ===
        true
    );
  }

  #inCommonWords({ code, cause, details }: GatewayError) {
    const common = (words: string): string =>
      words.replaceAll(this.id!, 'ID').replaceAll(this.id!.slice(0, 8), 'ID').replaceAll(this.prefix, '');
    const peerAt = (address: string, mspId: string): string =>
      odd.peers.find(
        (peer) =>
          [peer, this.clients.links().dialled(peer)].some((each) => each.address === address) && peer.mspId === mspId,
      )?.name ?? `${address} of ${mspId}`;
    return {
      code: status[code],
      sentence: common(cause.details),
      details: details
        .map(({ address, mspId, message }) => ({ peer: peerAt(address, mspId), message: common(message) }))
        .sort((a, b) => a.peer.localeCompare(b.peer)),
    };
  }
}
