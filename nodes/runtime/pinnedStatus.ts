import type { Node, NodeStatus } from 'node-red';

const pins = new WeakMap<Node, (status: NodeStatus | undefined) => void>();

/** Lets a mistake in a drawing show on a node in place of its own status. A failure of its own still shows over a warning. */
export function allowPinning(node: Node): void {
  const show = node.status.bind(node);
  let own: NodeStatus = {};
  let pinned: NodeStatus | undefined;
  const update = (): void => show(pinned && (pinned.fill === 'red' || own.fill !== 'red') ? pinned : own);
  node.status = (status): void => {
    own = status as NodeStatus;
    update();
  };
  node.on('close', () => (pinned = undefined));
  pins.set(node, (status) => {
    if (status?.text !== pinned?.text || status?.fill !== pinned?.fill) {
      pinned = status;
      update();
    }
  });
}

export function pinStatus(node: Node, status: NodeStatus | undefined): void {
  pins.get(node)?.(status);
}
