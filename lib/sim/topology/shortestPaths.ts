import FlatQueue from 'flatqueue';
import type { Graph, TopologyNode } from './graph';

const earthRadiusKm = 6371;
/** Light in fibre: two thirds of its speed in a vacuum. */
const kmPerMs = (299.792458 * 2) / 3;

export type LocatedNode = TopologyNode & { readonly latitude: number; readonly longitude: number };

export function isLocated(node: TopologyNode | undefined): node is LocatedNode {
  return node?.latitude !== undefined && node.longitude !== undefined;
}

/** Returns a function that gives the delay from one node to each that it can reach, by Dijkstra's algorithm. */
export function shortestPaths({ nodes, links }: Graph): (from: string) => ReadonlyMap<string, number> {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const neighbours = new Map(nodes.map(({ id }) => [id, new Map<string, number>()]));
  for (const link of links) {
    const [a, b] = link.map((id) => byId.get(id));
    if (!isLocated(a) || !isLocated(b)) continue;
    const delayMs = greatCircleKm(a, b) / kmPerMs;
    neighbours.get(a.id)?.set(b.id, delayMs);
    neighbours.get(b.id)?.set(a.id, delayMs);
  }

  return (from) => {
    const delays = new Map<string, number>();
    const frontier = new FlatQueue<[string, number]>();
    for (let next: [string, number] | undefined = [from, 0]; next; next = frontier.pop()) {
      const [id, soFar] = next;
      if (delays.has(id)) continue;
      delays.set(id, soFar);
      for (const [neighbour, delayMs] of neighbours.get(id) ?? []) {
        if (!delays.has(neighbour)) frontier.push([neighbour, soFar + delayMs], soFar + delayMs);
      }
    }
    return delays;
  };
}

/** The haversine formula. */
function greatCircleKm(a: LocatedNode, b: LocatedNode): number {
  const radians = (degrees: number): number => (degrees * Math.PI) / 180;
  const haversine = (degrees: number): number => Math.sin(radians(degrees) / 2) ** 2;
  const chord =
    haversine(b.latitude - a.latitude) +
    Math.cos(radians(a.latitude)) * Math.cos(radians(b.latitude)) * haversine(b.longitude - a.longitude);
  return 2 * earthRadiusKm * Math.asin(Math.min(1, Math.sqrt(chord)));
}
