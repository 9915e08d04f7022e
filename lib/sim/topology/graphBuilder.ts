import { InputError, type Place, quoted } from '../../input/inputError';
import { foldKey } from '../../input/keys';
import { readNumber } from '../../input/numbers';
import type { Graph, TopologyNode } from './graph';

export const topologyLimits = { nodes: 10_000, links: 100_000 } as const;

/** A node or an edge as a file lists it. */
export interface Element {
  readonly attributes: readonly (readonly [string, string])[];
  /** A function, since finding a line takes a pass over the text. */
  readonly place: () => Place;
}

/** Checks the nodes and edges of a file, and drops loops and repeated links, which no shortest path uses. */
export function buildGraph(nodeElements: readonly Element[], edges: readonly Element[], file?: string): Graph {
  if (nodeElements.length === 0) throw new InputError('no nodes found', { file });
  if (nodeElements.length > topologyLimits.nodes || edges.length > topologyLimits.links) {
    const { nodes, links } = topologyLimits;
    throw new InputError(`larger than the limit of ${nodes} nodes and ${links} links`, { file });
  }

  const nodes = new Map<string, TopologyNode>();
  for (const element of nodeElements) {
    const node = nodeOf(element);
    if (nodes.has(node.id)) fail(element, `a second node has the id ${quoted(node.id)}`);
    nodes.set(node.id, node);
  }

  const links = new Map<string, [string, string]>();
  for (const edge of edges) {
    const end = (name: string): string => {
      const id = attribute(edge, name) ?? fail(edge, `an edge has no ${name}`);
      return nodes.has(id) ? id : fail(edge, `an edge's ${name} is ${quoted(id)}, but no node has that id`);
    };
    const link: [string, string] = [end('source'), end('target')];
    if (link[0] !== link[1]) links.set(JSON.stringify(link.toSorted()), link);
  }
  return { nodes: [...nodes.values()], links: [...links.values()] };
}

function nodeOf(element: Element): TopologyNode {
  const id = attribute(element, 'id') ?? fail(element, 'a node has no id');
  const degrees = (most: number, ...names: [string, ...string[]]): number | undefined => {
    const text = attribute(element, ...names);
    if (text === undefined) return undefined;
    // No coordinate has thousands, so a comma is a decimal mark.
    const value = readNumber(text.replace(',', '.'), '.');
    if (value !== undefined && Math.abs(value) <= most) return value;
    return fail(element, `node ${quoted(id)} has the ${names[0]} ${quoted(text)}; expected -${most} to ${most}`);
  };
  const label = attribute(element, 'label', 'name');
  const [latitude, longitude] = [degrees(90, 'latitude', 'lat'), degrees(180, 'longitude', 'lon', 'lng')];
  return {
    id,
    ...(label !== undefined && { label }),
    ...(latitude !== undefined && longitude !== undefined && { latitude, longitude }),
  };
}

function attribute({ attributes }: Element, ...names: string[]): string | undefined {
  return names
    .map((name) => attributes.find(([key]) => foldKey(key) === name)?.[1].trim())
    .find((value) => value !== undefined && value !== '');
}

function fail(element: Element, problem: string): never {
  throw new InputError(problem, element.place());
}
