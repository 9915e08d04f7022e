import type { Node } from 'node-red';
import type { Problem, Reason } from '../contract/messages';

type Message = Record<string, unknown>;

const FAILED_OUTPUT = 1;
const FOR_CATCH: readonly Reason[] = ['invalid', 'misconfigured', 'busy', 'cancelled'];

/** Ask each time: a deploy can change a node's wires without restarting it. */
export function isWired(node: Node, output: number): boolean {
  return Boolean((node as Node & { wires: string[][] }).wires[output]?.length);
}

/** Where a message leaves the node. `undefined` if its problem is one for Catch, or would be lost on an output without wires. */
export function outputsFor(node: Node, msg: Message, problem: Problem | undefined): (Message | null)[] | undefined {
  if (!problem) {
    return [msg];
  }
  return isWired(node, FAILED_OUTPUT) && !FOR_CATCH.includes(problem.reason) ? [null, msg] : undefined;
}
