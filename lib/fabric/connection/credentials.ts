import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { Socket } from 'node:net';
import { ChannelCredentials, type experimental } from '@grpc/grpc-js';

const NEW_SOCKET = 'net.client.socket';

/**
 * Credentials that know their sockets. Closing a gRPC channel leaves a socket that is still connecting or shaking
 * hands, so a frozen or firewalled peer would keep the process alive long after `close()`.
 */
export class ClosableCredentials extends ChannelCredentials {
  readonly #inner: ChannelCredentials;
  readonly #sockets = new Set<Socket>();
  #closed = false;

  constructor(inner: ChannelCredentials) {
    super();
    this.#inner = inner;
  }

  get bytesReceived(): number {
    return [...this.#sockets].reduce((sum, socket) => sum + socket.bytesRead, 0);
  }

  close(): void {
    this.#closed = true;
    this.#sockets.forEach((socket) => socket.destroy());
  }

  override _isSecure(): boolean {
    return this.#inner._isSecure();
  }

  override _equals(other: ChannelCredentials): boolean {
    return other === this;
  }

  override _createSecureConnector(
    ...args: Parameters<ChannelCredentials['_createSecureConnector']>
  ): experimental.SecureConnector {
    const connector = this.#inner._createSecureConnector(...args);
    return {
      connect: (socket) => connector.connect(socket),
      waitForReady: () => connector.waitForReady().then(() => this.#catchNextSocket()),
      getCallCredentials: () => connector.getCallCredentials(),
      destroy: () => connector.destroy(),
    };
  }

  /** gRPC dials as soon as this resolves. That happens in a task of its own, so the next socket can only be ours. */
  #catchNextSocket(): Promise<void> {
    const keep = (message: unknown): void => {
      unsubscribe(NEW_SOCKET, keep);
      const { socket } = message as { socket: Socket };
      this.#sockets.add(socket);
      socket.once('close', () => this.#sockets.delete(socket));
    };
    return new Promise((resolve, reject) => {
      setImmediate(() => {
        if (this.#closed) {
          reject(new Error('the connection is closed'));
          return;
        }
        subscribe(NEW_SOCKET, keep);
        setImmediate(() => unsubscribe(NEW_SOCKET, keep));
        resolve();
      });
    });
  }
}
