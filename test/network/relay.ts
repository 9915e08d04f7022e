import { once } from 'node:events';
import net from 'node:net';
import { HOST } from './layout';

interface Held {
  readonly since: number;
  readonly to: net.Socket;
  readonly chunk: Buffer;
}

/** A loopback TCP relay that can deliver the target's bytes late. Between orderer and peer, it makes the peer lag. */
export class Relay {
  readonly #server: net.Server;
  readonly #sockets = new Set<net.Socket>();
  readonly #held: Held[] = [];
  #delayMs = 0;
  #timer?: NodeJS.Timeout;

  constructor(targetPort: number) {
    this.#server = net.createServer({ noDelay: true }, (client) => {
      const target = net.connect({ host: HOST, port: targetPort, noDelay: true });
      this.#tie(client, target);
      this.#tie(target, client);
      client.pipe(target);
      target.on('data', (chunk) => {
        this.#held.push({ since: performance.now(), to: client, chunk });
        this.#release();
      });
    });
  }

  async listen(port: number): Promise<void> {
    await once(this.#server.listen(port, HOST), 'listening');
  }

  /** `Infinity` holds everything back until the delay is set again. */
  delay(ms: number): void {
    this.#delayMs = ms;
    this.#release();
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#server.close();
    this.#sockets.forEach((socket) => socket.destroy());
  }

  #tie(socket: net.Socket, other: net.Socket): void {
    this.#sockets.add(socket);
    socket.on('error', () => other.destroy());
    socket.on('close', () => {
      this.#sockets.delete(socket);
      other.destroy();
    });
  }

  #release(): void {
    clearTimeout(this.#timer);
    for (let next = this.#held[0]; next; next = this.#held[0]) {
      const waitMs = next.since + this.#delayMs - performance.now();
      if (waitMs > 0) {
        if (waitMs < Infinity) this.#timer = setTimeout(() => this.#release(), waitMs);
        return;
      }
      this.#held.shift();
      if (next.to.writable) next.to.write(next.chunk);
    }
  }
}
