import type { Node, NodeAPI } from 'node-red';
import { Subject } from 'rxjs';

interface RuntimeEvent {
  readonly id: string;
  readonly payload?: { readonly state?: string; readonly deploy?: boolean; readonly error?: string };
}

/** Emits when the flows have started, at first and after each deploy. */
export const started$ = new Subject<void>();
/** Emits when the flows have been stopped for good, as when Node-RED shuts down. */
export const stopped$ = new Subject<void>();

/** Our running nodes, by id. A node that a deploy restarts is a new object with the same id. */
const running = new Map<string, Node>();
const waiting: (() => void)[] = [];
let isDeploying = false;

export function watchDeploys({ events }: NodeAPI): void {
  const resume = (): void => {
    isDeploying = false;
    started$.next();
    waiting.splice(0).forEach((act) => act());
  };
  events.on('flows:stopping', () => (isDeploying = true));
  events.on('flows:started', resume);
  events.on('runtime-event', ({ id, payload }: RuntimeEvent) => {
    if (id === 'runtime-state' && payload?.error && isDeploying) {
      // Nothing will start, as for a missing type of node, but what the deploy left alone runs on.
      resume();
    } else if (id === 'runtime-state' && payload?.state === 'stop' && !payload.deploy && !payload.error) {
      stopped$.next();
    }
  });
}

/** Returns what to call when the node closes. */
export function noteRunning(node: Node): () => void {
  running.set(node.id, node);
  return () => running.get(node.id) === node && running.delete(node.id);
}

/** The node itself, or the one that has taken its place. `undefined` if it was removed or disabled. */
export function successorOf({ id }: Node): Node | undefined {
  return running.get(id);
}

/** Acts at once, or when the deploy under way is over: Node-RED drops what is sent to a node that it has stopped. */
export function betweenDeploys(act: () => void): void {
  if (isDeploying) {
    waiting.push(act);
  } else {
    act();
  }
}
