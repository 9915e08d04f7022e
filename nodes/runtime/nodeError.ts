import type { Problem, Reason } from '../contract/messages';
import { messageOf } from '../messageOf';
import { withoutKeys } from '../rules/keys';

/** An error for Catch, which passes on only the text and an error's own `code`, `stack` and `cause`. */
export class NodeError extends Error {
  constructor(
    readonly code: Reason,
    message: string,
    readonly peers: Problem['peers'] = [],
  ) {
    super(withoutKeys(message), peers.length > 0 ? { cause: { peers } } : undefined);
  }
}

/** For a message that a deploy has cut short, before anything was written. */
export class Stopped extends NodeError {
  constructor(message = 'The node was stopped before it had finished with the message') {
    super('cancelled', message);
  }
}

/** Keeps only the text of a foreign error, whose properties may hold a proposal or a key. */
export function toNodeError(cause: unknown, code: Reason): NodeError {
  return cause instanceof NodeError ? cause : new NodeError(code, messageOf(cause));
}

export function toProblem(cause: unknown, reason: Reason): Problem {
  const { code, message, peers } = toNodeError(cause, reason);
  return { reason: code, message, peers };
}

export function isProblem(value: object): value is Problem {
  return 'reason' in value;
}

/** @throws NodeError if `value` is a problem. */
export function orThrow<V extends object>(value: V | Problem): V {
  if (isProblem(value)) {
    throw new NodeError(value.reason, value.message, value.peers);
  }
  return value;
}
