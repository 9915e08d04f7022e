import type { Endpoint } from './endpoint';
import { PeerConnection, type ConnectionSettings } from './peerConnection';

/** One connection for each endpoint, however many channels its peer serves. */
export class ConnectionPool {
  readonly #settings: ConnectionSettings;
  readonly #connections = new Map<string, PeerConnection>();
  #closed = false;

  constructor(settings: ConnectionSettings) {
    this.#settings = settings;
  }

  get(endpoint: Endpoint): PeerConnection {
    if (this.#closed) {
      throw new Error('the connections are closed');
    }
    const key = JSON.stringify([endpoint.address, endpoint.tls, endpoint.serverNameOverride, endpoint.tlsRootCert]);
    const connection = this.#connections.get(key) ?? new PeerConnection(endpoint, this.#settings);
    this.#connections.set(key, connection);
    return connection;
  }

  /** Closes the connections to peers that have left, once nothing is waiting on them. */
  keepOnly(wanted: ReadonlySet<PeerConnection>): void {
    for (const [key, connection] of this.#connections) {
      if (!wanted.has(connection) && connection.idle) {
        connection.close();
        this.#connections.delete(key);
      }
    }
  }

  close(): void {
    this.#closed = true;
    this.#connections.forEach((connection) => connection.close());
    this.#connections.clear();
  }
}
