import type { Node } from 'node-red';
import type { Problem } from '../contract/messages';
import { betweenDeploys, successorOf } from './deploys';
import { NodeError, Stopped, toNodeError } from './nodeError';
import { outputsFor } from './outputs';

export const DEFAULT_MAX_IN_FLIGHT = 1000;

/** Anything may be on a message, whatever its sender was meant to put there. */
export type Message = Record<string, unknown>;

/** Takes what to send on each output. */
export type Send = (outputs: (Message | Message[] | null)[]) => void;

/** How a request ends: on the first output, or with a `problem` on the second or at Catch. */
export interface Ending {
  readonly problem?: Problem | undefined;
  /** For the log, should the node have been removed meanwhile. */
  readonly ifUnheard?: string;
}

/**
 * Handles one message, which is finished when this returns, throws or settles. If the node is stopped first, the message
 * is cancelled, unless `keep` says that its work goes on.
 */
export type Input = Handler<void> | Handler<Promise<void> | Promise<Ending | undefined> | undefined>;
type Handler<Result> = (msg: Message, send: Send, keep: () => void) => Result;

type Done = (error?: Error) => void;

/**
 * A node's unfinished messages. It bounds their number, and ends each exactly once. An ending waits for a deploy to be
 * over, and then leaves by the node that has taken this one's place.
 */
export class Inbox {
  readonly #unfinished = new Set<Done>();
  readonly #kept = new WeakSet<Done>();
  #closed = false;

  constructor(
    private readonly node: Node,
    private readonly input: Input,
    private readonly limit = Infinity,
  ) {
    node.on('input', (msg, send, done) => void this.#take(msg, send, done));
  }

  close(): void {
    this.#closed = true;
    const error = new Stopped();
    this.#unfinished.forEach((done) => this.#kept.has(done) || this.#finish(done, () => done(error)));
  }

  async #take(msg: Message, send: Send, done: Done): Promise<void> {
    const isFull = this.#unfinished.size >= this.limit;
    this.#unfinished.add(done);
    try {
      if (this.#closed || isFull) {
        throw this.#closed
          ? new Stopped()
          : new NodeError('busy', `Too many messages in flight: the limit is ${this.limit}`);
      }
      const sendIfOpen: Send = (outputs) => {
        if (!this.#closed) {
          send(outputs);
        }
      };
      const work = this.input(msg, sendIfOpen, () => this.#kept.add(done));
      const ending = work && (await work);
      this.#finish(done, () => (ending ? this.#conclude(msg, ending, done) : done()));
    } catch (cause) {
      this.#finish(done, () => done(toNodeError(cause, 'invalid')));
    }
  }

  #finish(done: Done, end: () => void): void {
    if (this.#unfinished.delete(done)) {
      betweenDeploys(end);
    }
  }

  #conclude(msg: Message, { problem, ifUnheard }: Ending, done: Done): void {
    const successor = successorOf(this.node);
    if (!successor && ifUnheard) {
      this.node.warn(ifUnheard);
    }
    const node = successor ?? this.node;
    const outputs = outputsFor(node, msg, problem);
    if (outputs) {
      node.send(outputs);
      done();
    } else {
      done(problem && new NodeError(problem.reason, problem.message, problem.peers));
    }
  }
}
