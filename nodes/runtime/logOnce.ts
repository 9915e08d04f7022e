import type { Node, NodeMessage } from 'node-red';
import { NodeError } from './nodeError';

/** How a node reaches its Catch nodes. Node-RED's own `error` does that, and logs whatever none of them takes. */
interface InFlow {
  readonly _flow?: { handleError?(node: Node, error: unknown, msg: NodeMessage): boolean };
}

/** Wrong settings fail every message alike. Catch still gets each, but the log gets the cause only once. */
export function logMisconfigurationOnce(node: Node & InFlow): void {
  const report = node.error.bind(node);
  let logged: string | undefined;
  node.error = (error: unknown, msg?: NodeMessage): void => {
    const cause = error instanceof NodeError && error.code === 'misconfigured' ? error.message : undefined;
    if (cause !== undefined && cause === logged && msg && node._flow?.handleError) {
      node._flow.handleError(node, error, msg);
    } else {
      logged = cause ?? logged;
      report(error, msg);
    }
  };
}
