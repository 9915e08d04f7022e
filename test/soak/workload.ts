import { status } from '@grpc/grpc-js';
import { EndorseError, GatewayError, StatusCode, type Contract, type Proposal } from '@hyperledger/fabric-gateway';
import type { Ended, Kind, News } from './messages';

/** Twenty calls' worth. */
const MIX: readonly Kind[] = [
  ...Array(11).fill('put'),
  ...Array(4).fill('increment'),
  ...Array(4).fill('read'),
  'rejection',
];
const COUNTERS = 8;
const REFUSAL = 'refused on purpose';

/** An application's calls. It sets no deadlines and never tries again, so it hides no failure of the client. */
export class Workload {
  readonly #contract: Contract;
  readonly #tell: (news: News) => void;
  readonly #busyCounters = new Set<string>();
  #calls = 0;
  #latestWrite?: string;

  constructor(contract: Contract, tell: (news: News) => void) {
    this.#contract = contract;
    this.#tell = tell;
  }

  async call(phase: string): Promise<void> {
    const start = performance.now();
    const { kind, key, proposal } = this.#next();
    const transactionId = proposal.getTransactionId();
    this.#tell({ type: 'started', transactionId, phase, kind, key });

    let answerMs: number | undefined;
    const answered = (): void => void (answerMs = performance.now() - start);
    const ending = await (kind === 'read' ? this.#read(proposal) : this.#write(proposal, answered)).then(
      (outcome) => ({ outcome }),
      (error: Error) => ({ outcome: outcomeOf(error), error: `${error.name}: ${error.message}` }),
    );
    if (kind === 'put' && ending.outcome === 'committed') this.#latestWrite = key;
    if (kind === 'increment') this.#busyCounters.delete(key);
    const totalMs = performance.now() - start;
    this.#tell({ type: 'ended', transactionId, ...ending, answerMs: answerMs ?? totalMs, totalMs });
  }

  #next(): { kind: Kind; key: string; proposal: Proposal } {
    const propose = (kind: Kind, name: string, key: string, ...rest: string[]) => ({
      kind,
      key,
      proposal: this.#contract.newProposal(name, { arguments: [key, ...rest] }),
    });
    const kind = MIX[Math.floor(Math.random() * MIX.length)];
    // One increment of a counter at a time, so that a conflict can only come from a stale endorsement.
    const counter = `soak:counter:${Math.floor(Math.random() * COUNTERS)}`;
    if (kind === 'increment' && !this.#busyCounters.has(counter)) {
      this.#busyCounters.add(counter);
      return propose(kind, 'incr', counter);
    }
    if (kind === 'read' && this.#latestWrite) return propose(kind, 'get', this.#latestWrite);
    if (kind === 'rejection') return propose(kind, 'fail', REFUSAL);
    return propose('put', 'put', `soak:put:${this.#calls++}`, '1');
  }

  async #read(proposal: Proposal): Promise<Ended['outcome']> {
    return (await proposal.evaluate()).length > 0 ? 'read' : 'stale';
  }

  async #write(proposal: Proposal, answered: () => void): Promise<Ended['outcome']> {
    const transaction = await proposal.endorse();
    answered();
    const { code } = await (await transaction.submit()).getStatus();
    if (code === StatusCode.VALID) return 'committed';
    if (code === StatusCode.MVCC_READ_CONFLICT) return 'conflict';
    throw new Error(`validation code ${code}`);
  }
}

function outcomeOf(error: Error): Ended['outcome'] {
  if (error instanceof EndorseError && error.details.some(({ message }) => message.includes(REFUSAL)))
    return 'rejected';
  return error instanceof GatewayError && error.code === status.RESOURCE_EXHAUSTED ? 'shed' : 'failed';
}
