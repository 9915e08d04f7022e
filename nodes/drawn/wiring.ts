import type { Node, NodeAPI } from 'node-red';

const STEPS = ['forecast', 'select', 'probe', 'budget', 'spares', 'explore', 'hedge'] as const;
const KINDS = ['pending', ...STEPS, 'replicate', 'quorum'] as const;
/** Nodes that pass every message on as it is. */
const PLAIN = /^(link in|link out|junction|subflow:.*)$/;

export type Kind = (typeof KINDS)[number];

/** The way from one node of a drawing to the next. */
export interface Hop {
  readonly to: Node;
  readonly kind: Kind;
  /** The other nodes on the way, such as Link and Function nodes. */
  readonly via: readonly Node[];
  /** Whether none of those can change, hold back or steer a message. */
  readonly isPlain: boolean;
}

export function kindOf({ type }: Pick<Node, 'type'>): Kind | undefined {
  return KINDS.find((kind) => type === `rx-endorse-${kind}`);
}

export function isStep(kind: Kind): boolean {
  return STEPS.some((step) => step === kind);
}

/** Where an output leads. It goes by the running nodes, whose wires Node-RED has laid through links and subflows. */
export function hopsFrom({ nodes }: NodeAPI, from: Node, output: number): Hop[] {
  const hops: Hop[] = [];
  const seen = new Set<Node>();
  const follow = (ids: readonly string[], via: readonly Node[]): void => {
    for (const to of ids.flatMap((id) => (nodes.getNode(id) as Node | null) ?? [])) {
      const kind = kindOf(to);
      if (kind) {
        hops.push({ to, kind, via, isPlain: via.every(({ type }) => PLAIN.test(type)) });
      } else if (!seen.has(to)) {
        seen.add(to);
        follow(wiresOf(to).flat(), [...via, to]);
      }
    }
  };
  follow(wiresOf(from)[output] ?? [], []);
  return hops;
}

export function describeNode(node: Node): string {
  return `the ${kindOf(node) ?? node.type} node${node.name ? ` ${JSON.stringify(node.name)}` : ''}`;
}

function wiresOf(node: Node): string[][] {
  return (node as Node & { wires?: string[][] }).wires ?? [];
}
