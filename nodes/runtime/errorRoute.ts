import type { Node, NodeMessage } from 'node-red';
import { successorOf } from './deploys';
import { NodeError, Stopped } from './nodeError';

/** How a node reaches its Catch nodes. Node-RED's own `error` does that, and logs whatever none of them takes. */
interface InFlow {
  readonly _flow?: { handleError?(node: Node, error: unknown, msg: NodeMessage): boolean };
}

/**
 * Sends a stopped node's errors through its successor, whose Catch nodes are running. Wrong settings, a wrong drawing and
 * a deploy fail every message alike: Catch still gets each, but the log gets the cause only once.
 */
export function routeErrors(node: Node & InFlow): void {
  const report = node.error.bind(node);
  let logged: string | undefined;
  node.error = (error: unknown, msg?: NodeMessage): void => {
    const successor = successorOf(node) ?? node;
    const isRepeated = error instanceof NodeError && (error.code === 'misconfigured' || error.code === 'cancelled');
    if (successor !== node) {
      successor.error(error, msg);
    } else if (!isRepeated || !msg || !node._flow?.handleError) {
      report(error, msg);
    } else if (!node._flow.handleError(node, error, msg) && error.message !== logged) {
      logged = error.message;
      // A deploy is no fault.
      if (error instanceof Stopped) node.log(error.message);
      else report(error);
    }
  };
}
