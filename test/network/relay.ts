import { once } from 'node:events';
import net from 'node:net';
import { HOST } from './layout';

interface Held {
  readonly since: number;
  readonly to: net.Socket;
  readonly chunk: Buffer;
}

/** More than a handshake or a request for blocks sends at once, and less than an endorsed transaction. */
const TRANSACTION_BYTES = 2500;

/** A loopback TCP relay that can deliver the target's bytes late. Between orderer and peer, it makes the peer lag. */
export class Relay {
  readonly #server: net.Server;
  readonly #sockets = new Set<net.Socket>();
  readonly #held: Held[] = [];
  #delayMs = 0;
  #sparesSubmits = false;
  #timer?: NodeJS.Timeout;

  constructor(targetPort: number) {
    this.#server = net.createServer({ noDelay: true }, (client) => {
      const target = net.connect({ host: HOST, port: targetPort, noDelay: true });
      this.#tie(client, target);
      this.#tie(target, client);
      client.pipe(target);
      let hasSubmitted = false;
      client.on('data', ({ length }) => (hasSubmitted ||= length > TRANSACTION_BYTES));
      target.on('data', (chunk) => {
        if (this.#sparesSubmits && hasSubmitted && !this.#held.some(({ to }) => to === client)) client.write(chunk);
        else this.#held.push({ since: performance.now(), to: client, chunk });
        this.#release();
      });
    });
  }

  /** Resolves to the port, which is any free one unless given. */
  async listen(port = 0): Promise<number> {
    await once(this.#server.listen(port, HOST), 'listening');
    return (this.#server.address() as net.AddressInfo).port;
  }

  /** `Infinity` holds every reply back until the delay is set again. Connections that carry transactions can be spared. */
  delay(ms: number, { sparesSubmits = false } = {}): void {
    this.#sparesSubmits = sparesSubmits;
    this.#delayMs = ms;
    this.#release();
  }

  /** Ends the open connections, and loses what was held back of them. New ones are accepted. */
  cut(): void {
    this.#sockets.forEach((socket) => socket.destroy());
  }

  /** Lets nothing more through the open connections, either way, but leaves them open. New ones work. */
  silence(): void {
    this.#sockets.forEach((socket) => socket.unpipe().pause());
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#server.close();
    this.cut();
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
