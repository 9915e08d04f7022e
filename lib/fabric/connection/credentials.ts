import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { Socket } from 'node:net';
import type { ChannelCredentials } from '@grpc/grpc-js';

const NEW_SOCKET = 'net.client.socket';

/**
 * Credentials that know their sockets. Closing a gRPC channel leaves a socket that is still connecting or shaking
 * hands, so a frozen or firewalled peer would keep the process alive long after `close()`.
 *
 * This leans on internals of grpc-js 1.13 and 1.14. Where they differ, the credentials act as plain ones.
 */
export class ClosableCredentials {
  /** What to give the channel. */
  readonly grpc: ChannelCredentials;
  readonly #sockets = new Set<Socket>();
  #closed = false;

  constructor(plain: ChannelCredentials) {
    const waitForReady = (ready: unknown): unknown =>
      ready instanceof Promise ? ready.then((value: unknown) => this.#catchNextSocket().then(() => value)) : ready;
    this.grpc = amending(plain, {
      _createSecureConnector: (connector) => amending(connector, { waitForReady }),
      // Channels with equal credentials may share a socket.
      _equals: (_equal, other) => other === this.grpc,
    });
  }

  get bytesReceived(): number {
    return [...this.#sockets].reduce((sum, socket) => sum + socket.bytesRead, 0);
  }

  close(): void {
    this.#closed = true;
    this.#sockets.forEach((socket) => socket.destroy());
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

type Amendment = (result: unknown, ...args: unknown[]) => unknown;

/** Stands in for `target` whatever its shape, and amends the results of those of the named methods that it has. */
function amending<T>(target: T, amendments: Readonly<Record<PropertyKey, Amendment>>): T {
  if (typeof target !== 'object' || target === null) return target;
  // A proxy of the target itself could not replace the methods of a frozen one.
  return new Proxy(Object.create(target) as T & object, {
    set: (_heir, key, value) => Reflect.set(target, key, value),
    get(_heir, key): unknown {
      const member: unknown = Reflect.get(target, key);
      if (typeof member !== 'function') return member;
      const amend = Object.hasOwn(amendments, key) ? amendments[key] : undefined;
      return (...args: unknown[]): unknown => {
        const result: unknown = Reflect.apply(member, target, args);
        return amend ? amend(result, ...args) : result;
      };
    },
  });
}
