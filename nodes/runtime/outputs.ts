import type { Node } from 'node-red';
import type { Problem, Reason } from '../contract/messages';
import type { Message, Send } from './inbox';
import { NodeError } from './nodeError';

const FAILED_OUTPUT = 1;
const FOR_CATCH: readonly Reason[] = ['invalid', 'misconfigured', 'busy', 'cancelled'];

/** Ask each time: a deploy can change a node's wires without restarting it. */
export function isWired(node: Node, output: number): boolean {
  return Boolean((node as Node & { wires: string[][] }).wires[output]?.length);
}

/**
 * Sends a message on the first output, or with a `problem` on the second.
 *
 * @throws NodeError if the problem is one for Catch, or would be lost on an output without wires.
 */
export function conclude(node: Node, msg: Message, send: Send, problem: Problem | undefined): void {
  if (!problem) {
    send([msg]);
  } else if (isWired(node, FAILED_OUTPUT) && !FOR_CATCH.includes(problem.reason)) {
    send([null, msg]);
  } else {
    throw new NodeError(problem.reason, problem.message, problem.peers);
  }
}
