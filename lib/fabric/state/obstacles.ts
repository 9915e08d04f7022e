import { LRUCache } from '../../bundled/lru';
import type { Membership } from '../channel/membership';
import type { CallLabel, Handover } from '../clientEvents';
import type { Clock } from '../clock';
import type { Proposal } from '../wire/proposal';

const MAX_FUNCTIONS = 1000;
/** After this long, one call finds out whether its function still needs the Gateway. */
const TRY_AGAIN_MS = 30_000;

type Operation = CallLabel['operation'];

/** What is known to stand in the way of asking a channel's peers ourselves, so that later calls need not find out. */
export class Obstacles {
  /** Set while discovery refuses to tell of the channel. */
  refusal: Handover | undefined;
  readonly #byFunction = new LRUCache<string, { handover: Handover; at: number }>({ max: MAX_FUNCTIONS });

  constructor(
    private readonly membership: Membership,
    private readonly clock: Clock,
  ) {}

  /** What keeps every call of this organisation's users from the peers. */
  toAll(callerMspId: string): Handover | undefined {
    const seed = this.membership.unlistedSeed;
    const isHome = seed?.mspId === undefined || seed.mspId === this.membership.homeOf(callerMspId);
    if (this.refusal || !seed || !isHome || seed.connection.state === 'unreachable') {
      return this.refusal;
    }
    const message = `discovery does not list the seed peer ${seed.connection.endpoint.address}: it may lack an external endpoint`;
    return { reason: 'seed-not-listed', message };
  }

  to(operation: Operation, proposal: Proposal): Handover | undefined {
    const known = this.#byFunction.size > 0 ? this.#byFunction.get(keyOf(operation, proposal)) : undefined;
    if (known && this.clock.now() - known.at >= TRY_AGAIN_MS) {
      this.#byFunction.delete(keyOf(operation, proposal));
      return this.toAll(proposal.mspId);
    }
    return this.toAll(proposal.mspId) ?? known?.handover;
  }

  /** Only running a function shows these two, and only that is worth sparing the next call. */
  met(operation: Operation, proposal: Proposal, handover: Handover): void {
    if (handover.reason === 'policy' || handover.reason === 'too-large') {
      this.#byFunction.set(keyOf(operation, proposal), { handover, at: this.clock.now() });
    }
  }

  clear(): void {
    this.#byFunction.clear();
  }
}

function keyOf(operation: Operation, { chaincode, functionName }: Proposal): string {
  return `${operation} ${chaincode}/${functionName}`;
}
