import { type ChaincodeEvent, connect, type Gateway } from '@hyperledger/fabric-gateway';
import type { Observable } from 'rxjs';
import {
  chaincodeEvents,
  type ChaincodeEventsOptions,
  type ClientEvent,
  createClient,
  type FabricClient,
  type PeerLabel,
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
  /** The peers whose trouble has not passed, by name. The client forgets a dead one after a minute. */
  readonly troubled = new Map<string, PeerLabel>();
  readonly #gateway: Gateway;

  constructor(readonly options: Options) {
    const { identity, signer, hash } = options;
    this.client = createClient(options);
    this.#gateway = connect({ client: this.client, identity, signer, hash });
    this.transactor = new Transactor(this.#gateway, (address) =>
      this.client.snapshot().find((peer) => peer.address === address || peer.name === address),
    );
    this.client.peerChanges$.subscribe(({ peer, cause }) =>
      cause === 'recovered' ? this.troubled.delete(peer.name) : this.troubled.set(peer.name, peer),
    );
    this.client.events$.subscribe((event) => {
      this.transactor.hear(event);
      this.#countHandover(event);
    });
  }

  /** Whether any seed peer can be reached, or a peer of the client's organisation that discovery has found. */
  isConnected(): Promise<boolean> {
    if (this.client.snapshot().some(({ mspId, state }) => mspId === this.options.identity.mspId && state === 'ready')) {
      return Promise.resolve(true);
    }
    return new Promise((resolve) => this.client.waitForReady(Date.now() + PATIENCE_MS, (error) => resolve(!error)));
  }

  /** Nodes listen through here, so that gRPC is loaded only with a session. */
  events(channel: string, contract: string, options: ChaincodeEventsOptions): Observable<ChaincodeEvent> {
    return chaincodeEvents(this.client, channel, contract, options);
  }

  /** The client lives on for as long as submitted transactions need it. */
  close(): void {
    const close = (): void => {
      this.#gateway.close();
      this.client.close();
    };
    const { settled } = this.transactor;
    if (settled) void settled.finally(close);
    else close();
  }

  #countHandover(event: ClientEvent): void {
    if (event.type === 'completed' && event.handedOver) {
      const { reason, message } = event.handedOver;
      const calls = (this.handovers.get(reason)?.calls ?? 0) + 1;
      this.handovers.set(reason, { reason, message, calls, lastAt: Date.now() });
    }
  }
}
