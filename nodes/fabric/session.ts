import { type ChaincodeEvent, connect, type Gateway } from '@hyperledger/fabric-gateway';
import type { Observable } from 'rxjs';
import {
  chaincodeEvents,
  type ChaincodeEventsOptions,
  type ClientEvent,
  createClient,
  type FabricClient,
} from '../../lib/fabric/index';
import type { LiveHandover } from '../contract/routes';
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

  /** Nodes listen through here, so that gRPC is loaded only with a session. */
  events(channel: string, contract: string, options: ChaincodeEventsOptions): Observable<ChaincodeEvent> {
    return chaincodeEvents(this.client, channel, contract, options);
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
