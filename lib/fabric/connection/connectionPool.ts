import { status } from '@grpc/grpc-js';
import { StatusError, statusTextOf } from '../wire/statusError';
import type { ClientCertificate, Endpoint } from './endpoint';
import { PeerConnection, type ConnectionSettings, type Trial } from './peerConnection';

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

  /**
   * Dials every peer with another certificate. Resolves to the function that makes those lines take over.
   *
   * @throws if seeds are connected, and none of them accepts it.
   */
  async tryCertificate(certificate: ClientCertificate | undefined): Promise<() => void> {
    const trials = new Map<PeerConnection, Trial>();
    // Discovery may add peers meanwhile.
    const untried = (): PeerConnection[] =>
      [...this.#connections.values()].filter((each) => each.endpoint.tls && !trials.has(each));
    while (untried().length > 0) {
      await Promise.all(untried().map(async (each) => trials.set(each, await each.tryCertificate(certificate))));
    }
    const atSeeds = [...trials].filter(([{ seedRank, state }]) => seedRank < Infinity && state === 'ready');
    if (atSeeds.length > 0 && atSeeds.every(([, { error }]) => error)) {
      trials.forEach(({ end }) => end(false));
      const causes = atSeeds.map(([{ endpoint }, { error }]) => `${endpoint.address}: ${statusTextOf(error)}`);
      throw new StatusError(status.UNAVAILABLE, `no seed accepts the new tlsClientCert: ${causes.join('; ')}`);
    }
    return () => trials.forEach(({ end }) => end(true));
  }

  close(): void {
    this.#closed = true;
    this.#connections.forEach((connection) => connection.close());
    this.#connections.clear();
  }
}
