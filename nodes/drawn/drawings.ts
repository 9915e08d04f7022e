import type { Node, NodeAPI } from 'node-red';
import type { Host } from '../runtime/define';
import { started$ } from '../runtime/deploys';
import type { Message } from '../runtime/inbox';
import { pinStatus } from '../runtime/pinnedStatus';
import { isRecord } from '../runtime/values';
import { ticketOf } from './loop';
import { type Drawing, type Mistake, readDrawing } from './mistakes';
import { kindOf } from './wiring';

interface Hooks {
  add(name: string, hook: (event: never) => void): void;
  remove(name: string): void;
}

/** The running drawings, by their `pending` node. */
const drawings = new Map<Node, { drawing?: Drawing; readonly onChanged: () => void }>();
const told = new WeakMap<Node, string>();
let blamed: Node[] = [];

export function drawingOf(pending: Node): Drawing | undefined {
  return drawings.get(pending)?.drawing;
}

/** @param onChanged - Hears when a deploy has restarted, added or removed a node of the drawing. */
export function watchDrawing({ RED, node, scope }: Host<unknown>, onChanged: () => void): void {
  const { hooks } = RED as unknown as { hooks: Hooks };
  if (drawings.size === 0) {
    hooks.add('onReceive.rx-endorse', noteArrival);
    hooks.add('onComplete.rx-endorse', noteFailure);
  }
  drawings.set(node, { onChanged });
  scope.add(() => {
    drawings.delete(node);
    if (drawings.size === 0) {
      hooks.remove('*.rx-endorse');
    }
  });
}

/** After each deploy, names each mistake on the node at fault, and once in the log. */
export function checkDrawingsOnDeploy(RED: NodeAPI): void {
  started$.subscribe(() => {
    const found = new Map<Node, Mistake & { isFatal: boolean }>();
    drawings.forEach((entry, pending) => {
      const [before, drawing] = [entry.drawing?.members, readDrawing(RED, pending)];
      entry.drawing = drawing;
      drawing.mistakes.forEach((mistake) => found.set(mistake.node, { ...mistake, isFatal: !drawing.isWhole }));
      if (before && (before.size !== drawing.members.size || [...before].some((each) => !drawing.members.has(each)))) {
        entry.onChanged();
      }
    });
    for (const node of blamed.filter((each) => !found.has(each))) {
      pinStatus(node, undefined);
      told.delete(node);
    }
    blamed = [...found.keys()];
    found.forEach(({ node, text, message, isFatal }) => {
      pinStatus(node, { fill: isFatal ? 'red' : 'yellow', shape: 'ring', text });
      if (told.get(node) !== message) {
        told.set(node, message);
        node[isFatal ? 'error' : 'warn'](message);
      }
    });
  });
}

function noteArrival({ msg, destination: { node } }: { msg: Message; destination: { node: Node } }): void {
  const ticket = ticketOf(msg.selection) ?? ticketOf(msg.call);
  if (ticket && isOnTheWay(node) && kindOf(node) !== 'pending') {
    ticket.lastSeen = node;
  }
}

/** A node that fails the request's own message has handed it to Catch, and that is its end. */
function noteFailure({ msg, node, error }: { msg: Message | undefined; node: { node: Node }; error?: unknown }): void {
  if (error && isRecord(msg?.selection) && msg.selection.round === 'first' && isOnTheWay(node.node)) {
    ticketOf(msg.selection)?.close();
  }
}

/** A Debug node beside the drawing gets only a copy. */
function isOnTheWay(node: Node): boolean {
  return [...drawings.values()].some(({ drawing }) => drawing?.members.has(node));
}
