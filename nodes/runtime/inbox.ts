import type { Node } from 'node-red';
import { NodeError, toNodeError } from './nodeError';

export const DEFAULT_MAX_IN_FLIGHT = 1000;

/** Anything may be on a message, whatever its sender was meant to put there. */
export type Message = Record<string, unknown>;

/** Takes what to send on each output. */
export type Send = (outputs: (Message | Message[] | null)[]) => void;

/** Handles one message, which is finished when this returns, throws or settles. */
export type Input = (msg: Message, send: Send) => void | Promise<void>;

/** A node's unfinished messages. It bounds their number, and calls `done` exactly once for each. */
export class Inbox {
  readonly #unfinished = new Set<(error?: Error) => void>();
  readonly #input: Input;
  readonly #limit: number;
  #closed = false;

  constructor(node: Node, input: Input, limit = Infinity) {
    this.#input = input;
    this.#limit = limit;
    node.on('input', (msg, send, done) => void this.#take(msg, send, done));
  }

  close(): void {
    this.#closed = true;
    const error = closedError();
    this.#unfinished.forEach((done) => this.#finish(done, error));
  }

  async #take(msg: Message, send: Send, done: (error?: Error) => void): Promise<void> {
    if (this.#closed) {
      done(closedError());
      return;
    }
    if (this.#unfinished.size >= this.#limit) {
      done(new NodeError('busy', `Too many messages in flight: the limit is ${this.#limit}`));
      return;
    }
    this.#unfinished.add(done);
    try {
      const work = this.#input(msg, (outputs) => {
        if (!this.#closed) {
          send(outputs);
        }
      });
      if (work) {
        await work;
      }
      this.#finish(done);
    } catch (cause) {
      this.#finish(done, toNodeError(cause, 'invalid'));
    }
  }

  #finish(done: (error?: Error) => void, error?: Error): void {
    if (this.#unfinished.delete(done)) {
      done(error);
    }
  }
}

function closedError(): NodeError {
  return new NodeError('cancelled', 'The node was stopped before it had finished with the message');
}
