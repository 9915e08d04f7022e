import type { Node, NodeAPI, NodeDef } from 'node-red';
import { Subscription } from 'rxjs';
import type { NodeType, SettingsByType } from '../contract/settings';
import { type Checked, checked } from './checked';
import { noteRunning } from './deploys';
import { routeErrors } from './errorRoute';
import { Inbox, type Input } from './inbox';
import { messageOf } from '../messageOf';
import { toNodeError } from './nodeError';
import { allowPinning } from './pinnedStatus';

/** What a node is given when it starts. */
export interface Host<S> {
  readonly RED: NodeAPI;
  readonly node: Node;
  readonly settings: Checked<S>;
  /** Ends when the node closes. */
  readonly scope: Subscription;
}

export interface Behaviour {
  readonly input?: Input;
  /** How many messages may be unfinished at once. Defaults to no limit. */
  readonly maxInFlight?: number;
  /** Work to finish after the scope has ended, before the node counts as closed. */
  readonly flush?: () => Promise<void>;
}

/** Reads a node's settings, and throws if they are wrong. */
export type Start<S> = (host: Host<S>) => Behaviour;

/** Registers a node type. A node whose settings are wrong stays in the flow, and fails each message with the cause. */
export function define<T extends NodeType>(RED: NodeAPI, type: T, start: Start<SettingsByType[T]>): void {
  RED.nodes.registerType(type, function (this: Node, definition: NodeDef) {
    RED.nodes.createNode(this, definition);
    routeErrors(this);
    allowPinning(this);
    const closed = noteRunning(this);
    const scope = new Subscription();
    const { input, maxInFlight, flush } = tryToStart(this, scope, () =>
      start({ RED, node: this, settings: checked(type, definition as SettingsByType[T]), scope }),
    );
    const inbox = input && new Inbox(this, input, maxInFlight);

    // Node-RED goes by the number of parameters, and would not wait for a promise.
    this.on('close', (_removed: boolean, done: () => void) => {
      closed();
      inbox?.close();
      scope.unsubscribe();
      this.status({});
      Promise.resolve(flush?.())
        .catch((cause: unknown) => this.error(messageOf(cause)))
        .finally(done);
    });
  });
}

function tryToStart(node: Node, scope: Subscription, start: () => Behaviour): Behaviour {
  try {
    return start();
  } catch (cause) {
    const error = toNodeError(messageOf(cause), 'misconfigured');
    scope.unsubscribe();
    node.status({ fill: 'red', shape: 'ring', text: 'misconfigured' });
    node.error(error.message);
    return {
      input() {
        throw error;
      },
    };
  }
}
