import type { Node, NodeAPI } from 'node-red';
import { type OperatorName, orderMistake } from '../../lib/index';
import { isWired } from '../runtime/outputs';
import { describeNode, type Hop, hopsFrom, isStep, type Kind } from './wiring';

export const TOP_UP_OUTPUT = 2;
/** The operator that each node runs. Not `pending`: the delays that it gives are too coarse to place spares by. */
const OPERATORS: Partial<Record<Kind, OperatorName>> = {
  forecast: 'forecast',
  select: 'choose',
  probe: 'probe',
  budget: 'budget',
  spares: 'addSpares',
  explore: 'explore',
  hedge: 'hedge',
  replicate: 'replicate',
};
/** A Function node may give figures or choose peers itself, so nothing is missing after one. */
const OWN_CODE: readonly OperatorName[] = ['forecast', 'choose'];

/** The `budget` nodes that run `adaptiveBudget`. */
export const yieldsToLoad = new WeakSet<Node>();

export interface Mistake {
  readonly node: Node;
  /** For its status. */
  readonly text: string;
  readonly message: string;
}

/** What the wires from one `pending` node make. */
export interface Drawing {
  /** Every node that its requests and calls pass through. */
  readonly members: ReadonlySet<Node>;
  /** At most one for each node. */
  readonly mistakes: readonly Mistake[];
  /** Whether any way leads through `replicate` to `quorum`. */
  readonly isWhole: boolean;
}

/** Follows a drawing's wires, and finds what is missing or out of order. */
export function readDrawing(RED: NodeAPI, pending: Node): Drawing {
  const members = new Set([pending]);
  const mistakes = new Map<Node, Mistake>();
  const visited = new Set<string>();
  let isWhole = false;

  function blame(node: Node, text: string, fault: string): void {
    mistakes.set(
      node,
      mistakes.get(node) ?? { node, text, message: `In this drawing, ${describeNode(node)} ${fault}` },
    );
  }

  function hopsOf(node: Node, output = 0): Hop[] {
    const hops = hopsFrom(RED, node, output);
    hops.forEach(({ to, kind, via }) =>
      [...via, ...(kind === 'pending' ? [] : [to])].forEach((each) => members.add(each)),
    );
    return hops;
  }

  /** @param before - The steps so far, the last of which is the node. */
  function visit(node: Node, before: readonly Hop[]): void {
    const hops = hopsOf(node).filter(({ kind }) => kind === 'replicate' || isStep(kind));
    if (hops.length === 0) {
      blame(node, 'leads nowhere', 'has no wire that leads on to a replicate node');
    } else if (hops.filter(({ isPlain }) => isPlain).length > 1) {
      blame(node, 'two ways on', 'sends each request on two ways: give each drawing nodes of its own');
    }
    for (const hop of hops) {
      const steps = [...before, hop];
      const key = [
        hop.to.id,
        ...new Set(before.map(({ kind }) => kind).sort()),
        steps.every(({ isPlain }) => isPlain),
      ].join();
      if (before.some(({ to }) => to === hop.to)) {
        if (hop.isPlain) blame(node, 'runs in a circle', 'is wired back to an earlier step');
      } else if (!visited.has(key)) {
        visited.add(key);
        checkOrder(hop, before);
        if (hop.kind === 'replicate') visitReplicate(hop.to);
        else visit(hop.to, steps);
      }
    }
  }

  function checkOrder(hop: Hop, before: readonly Hop[]): void {
    const { to, kind } = hop;
    const isPlain = [...before, hop].every((each) => each.isPlain);
    const earlier = [...before.flatMap(operatorsOf), ...(isPlain ? [] : OWN_CODE)];
    for (const mistake of operatorsOf(hop).flatMap((operator) => orderMistake(operator, earlier) ?? [])) {
      if ('follows' in mistake) {
        const early = before.filter((each) => operatorsOf(each).includes(mistake.follows));
        early.forEach((each) => blame(each.to, 'wrong order', `must come after the ${kind} node`));
      } else if (mistake.lacks.includes('forecast')) {
        blame(to, 'needs forecast', 'needs the figures of a forecast node before it');
      } else if (kind === 'replicate') {
        blame(to, 'nothing chosen', 'has no select node before it to choose the peers');
      } else {
        blame(to, 'wrong order', 'must come after the select node');
      }
    }
  }

  function visitReplicate(replicate: Node): void {
    const hops = hopsOf(replicate);
    const quorums = hops.filter(({ kind }) => kind === 'quorum');
    isWhole ||= quorums.length > 0;
    if (quorums.length === 0) {
      blame(replicate, 'no quorum', 'has no wire that leads to a quorum node');
    } else if (quorums.filter(({ isPlain }) => isPlain).length > 1) {
      blame(replicate, 'two quorums', 'leads to two quorum nodes: give each drawing nodes of its own');
    } else if (!hops.some(({ to }) => to === pending)) {
      blame(
        replicate,
        'no wire back',
        `has no wire back to ${describeNode(pending)}, which so learns nothing of the peers`,
      );
    }
    for (const { to: quorum } of quorums) {
      if (!isWired(quorum, 0)) {
        blame(quorum, 'output unwired', 'has no wire on its first output, so endorsed requests go nowhere');
      } else if (!leadsToReplicate(quorum, TOP_UP_OUTPUT)) {
        blame(
          quorum,
          'no top-up wire',
          'has no wire from its third output to a replicate node, so a failed peer is not replaced',
        );
      }
    }
  }

  function leadsToReplicate(node: Node, output: number, seen = new Set<Node>()): boolean {
    seen.add(node);
    return hopsOf(node, output).some(
      ({ to, kind }) => kind === 'replicate' || (isStep(kind) && !seen.has(to) && leadsToReplicate(to, 0, seen)),
    );
  }

  visit(pending, []);
  return { members, mistakes: [...mistakes.values()], isWhole };
}

function operatorsOf({ to, kind }: Hop): OperatorName[] {
  const operator = OPERATORS[kind];
  return yieldsToLoad.has(to) ? ['adaptiveBudget', 'budget'] : operator ? [operator] : [];
}

/** Whether top-ups have anywhere to go. A wire to a Link node that is linked to nothing would strand their requests. */
export function hasTopUpWire(RED: NodeAPI, quorum: Node): boolean {
  return isWired(quorum, TOP_UP_OUTPUT) && hopsFrom(RED, quorum, TOP_UP_OUTPUT).length > 0;
}
