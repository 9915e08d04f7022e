import { expect } from 'chai';
import { odd } from '../../../network/hooks';
import type { FabricNode } from '../../../network/layout';
import { newKey } from '../support/transactions';
import type { Clients } from './clients';
import type { Fault } from './faults';
import { NEWSROOMS } from './news';

/** Beside a stock client a transaction takes about a third of a second, whatever befalls other organisations. */
const PATIENCE_MS = 10_000;

/** A stock client that has nothing to do with the calls. Its own organisation's word suffices for its transactions. */
export class Bystander {
  readonly timesMs: number[] = [];
  /** Each transaction that failed, was invalid or took too long. */
  readonly #harm: string[] = [];

  constructor(private readonly clients: Clients) {}

  /** Commits one transaction after another until `calls` have ended, in an organisation that the fault spares. */
  async workBeside(calls: Promise<unknown>, fault: Fault): Promise<void> {
    const struck = fault.peers.map((name) => odd.peer(name).mspId);
    const spared = odd.peers.filter(({ mspId }) => !struck.includes(mspId));
    // Only faults of the callers' own connections strike every peer.
    const choices = spared.length > 0 ? spared : odd.peers;
    let ended = false;
    const end = () => (ended = true);
    calls.then(end, end);
    while (!ended) await this.#commit(choices[fault.spell % choices.length], 'lab', fault);
  }

  /** Every peer must serve again afterwards. What a struck peer had yet to pass to the orderer is then in a block. */
  async workAfter(fault: Fault): Promise<void> {
    const channels = (peer: FabricNode) => (fault.peers.includes(peer.name) ? Object.keys(NEWSROOMS) : ['lab']);
    await Promise.all(odd.peers.flatMap((peer) => channels(peer).map((channel) => this.#commit(peer, channel, fault))));
  }

  /** A harmed network is no ground for further calls, so this ends the run. */
  expectUnharmed(): void {
    if (this.#harm.length > 0) expect.fail(`The bystander was harmed\n${this.#harm.splice(0).join('\n')}`);
  }

  async #commit(peer: FabricNode, channel: string, fault: Fault): Promise<void> {
    const start = Date.now();
    const inTime = { deadline: start + PATIENCE_MS };
    const contract = this.clients.at(peer).contract(NEWSROOMS[channel], channel);
    try {
      const transaction = await contract.newProposal('put', { arguments: [newKey(), 'bystander'] }).endorse(inTime);
      const { successful, code } = await (await transaction.submit(inTime)).getStatus(inTime);
      if (!successful) throw new Error(`validation code ${code}`);
      this.timesMs.push(Date.now() - start);
    } catch (error) {
      this.#harm.push(`At ${peer.name} on ${channel}, with ${JSON.stringify(fault)}: ${(error as Error).message}`);
    }
  }
}
