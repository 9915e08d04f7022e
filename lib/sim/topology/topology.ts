import { LRUCache } from '../../bundled/lru';
import { InputError, quoted } from '../../input/inputError';
import { suggestion } from '../../input/keys';
import { nameIndex } from '../../input/names';
import type { Graph, TopologyNode } from './graph';
import { isLocated, shortestPaths } from './shortestPaths';

/** A network of sites, in which light follows the links along great circles at two thirds of its speed. */
export interface Topology extends Graph {
  /**
   * Finds a node by its id or, in any letter case, its label.
   * @throws When no node or several answer to the name.
   */
  readonly node: (name: string | number) => TopologyNode;
  /**
   * The one-way delay along the shortest path between two nodes, each given by id or label.
   * @throws When a node is unknown, ambiguous or without coordinates, or there is no path.
   */
  readonly delayMs: (from: string | number, to: string | number) => number;
}

/** Kept for the latest origins only, so that asking for every pair of a large network holds little memory. */
const originsKept = 64;

export function createTopology({ nodes, links }: Graph, file?: string): Topology {
  const fail = (problem: string): never => {
    throw new InputError(problem, { file });
  };
  const byId = new Map(nodes.map((each) => [each.id, each]));
  const withLabel = nameIndex(nodes.map(({ label }) => label));
  const delaysFrom = shortestPaths({ nodes, links });
  const known = new LRUCache<string, ReadonlyMap<string, number>>({
    max: originsKept,
    memoMethod: (id) => delaysFrom(id),
  });

  const node = (name: string | number): TopologyNode => byId.get(String(name)) ?? labelled(String(name));
  const labelled = (name: string): TopologyNode => {
    const [match, ...others] = withLabel(name).map((position) => nodes[position] as TopologyNode);
    if (!match) {
      const labels = nodes.flatMap(({ label }) => label ?? []);
      return fail(`no node has the id or label ${quoted(name)}${suggestion(name, labels)}`);
    }
    const ids = [match, ...others.slice(0, 9)].map(({ id }) => id).join(', ');
    return others.length > 0 ? fail(`the label ${quoted(name)} is ambiguous; use one of the ids ${ids}`) : match;
  };
  const located = (name: string | number): TopologyNode => {
    const found = node(name);
    return isLocated(found) ? found : fail(`${describe(found)} has no coordinates`);
  };

  const delayMs = (from: string | number, to: string | number): number => {
    const [a, b] = [located(from), located(to)];
    const delays = known.memo(a.id);
    const note = (): string => (nodes.every(isLocated) ? '' : ' through nodes with coordinates');
    return delays.get(b.id) ?? fail(`no path from ${describe(a)} to ${describe(b)}${note()}`);
  };
  return { nodes, links, node, delayMs };
}

function describe({ id, label }: TopologyNode): string {
  return label === undefined ? `node ${quoted(id)}` : `${quoted(label)} (node ${id})`;
}
