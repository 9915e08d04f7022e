import { type ChaincodeEvent, connect, type Gateway } from '@hyperledger/fabric-gateway';
import { common } from '@hyperledger/fabric-protos';
import { type ClientEvent, createClient, type FabricClient } from '../../lib/fabric/index';
import type { LiveHandover } from '../contract/routes';
import type { Position } from './checkpointFile';
import type { Options } from './clientOptions';
import { Transactor } from './transact';

const PATIENCE_MS = 5000;

/** One client and its gateway, shared by all the nodes of a network. */
export class Session {
  readonly client: FabricClient;
  readonly transactor: Transactor;
  /** By reason. */
  readonly handovers = new Map<string, LiveHandover>();
  readonly #gateway: Gateway;

  constructor(readonly options: Options) {
    const { identity, signer, hash } = options;
    this.client = createClient(options);
    this.#gateway = connect({ client: this.client, identity, signer, hash });
    this.transactor = new Transactor(this.#gateway);
    this.client.events$.subscribe((event) => {
      this.transactor.hear(event);
      this.#countHandover(event);
    });
  }

  /** Whether any seed peer can be reached. */
  isConnected(): Promise<boolean> {
    return new Promise((resolve) => this.client.waitForReady(Date.now() + PATIENCE_MS, (error) => resolve(!error)));
  }

  /** The number of the channel's next block. */
  async height(channel: string): Promise<number> {
    const query = this.#gateway
      .getNetwork(channel)
      .getContract('qscc')
      .newProposal('GetChainInfo', { arguments: [channel] });
    const info = await query.evaluate({ deadline: Date.now() + PATIENCE_MS });
    return common.BlockchainInfo.deserializeBinary(info).getHeight();
  }

  /** Yields until `signal` is aborted or the connection is lost. Without a position, it starts at the next block. */
  async *events(
    { channel, contract }: { readonly channel: string; readonly contract: string },
    from: Position | undefined,
    signal: AbortSignal,
  ): AsyncGenerator<ChaincodeEvent> {
    const checkpoint = from && {
      getBlockNumber: () => BigInt(from.blockNumber),
      getTransactionId: () => from.transactionId,
    };
    const events = await this.#gateway.getNetwork(channel).getChaincodeEvents(contract, { checkpoint });
    const close = (): void => events.close();
    signal.addEventListener('abort', close);
    try {
      signal.throwIfAborted();
      yield* events;
    } finally {
      signal.removeEventListener('abort', close);
      close();
    }
  }

  close(): void {
    this.#gateway.close();
    this.client.close();
  }

  #countHandover(event: ClientEvent): void {
    if (event.type === 'completed' && event.handedOver) {
      const { reason, message } = event.handedOver;
      const calls = (this.handovers.get(reason)?.calls ?? 0) + 1;
      this.handovers.set(reason, { reason, message, calls, lastAt: Date.now() });
    }
  }
}
