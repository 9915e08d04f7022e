import type { Graph } from '../topology/graph';
import { createTopology, type Topology } from '../topology/topology';
import type { Geography, Placement } from './geography';
import { peerSites } from './peerSites';
import type { NetworkSettings } from './scenario';
import { blaming, refuse } from './settingError';

type Site = string | number;

/** The cells of a sweep share a graph, and with it the shortest paths already found. */
const topologies = new WeakMap<Graph, Topology>();

export function topologyNetwork(graph: Graph, { clients, peers, roundTrip, columns }: NetworkSettings): Geography {
  if (!clients || !peers) {
    return refuse(['network'], 'a topology needs placements: {topology: FILE, clients: [sites], peers: [sites]}');
  }
  if (roundTrip) refuse(['network', 'roundTrip'], 'belongs to a matrix, not a topology');
  if (columns) refuse(['network', 'columns'], 'belongs to a matrix, not a topology');
  return {
    clients: clients.length,
    peers: Array.isArray(peers) ? peers.length : undefined,
    place: (members) => ({
      ...placeOnGraph(graph, clients, peerSites(peers, members)),
      byPosition: Array.isArray(peers),
    }),
  };
}

export function placeOnGraph(
  graph: Graph,
  clientSites: readonly Site[],
  sitesOfPeers: readonly Site[],
): Omit<Placement, 'byPosition'> {
  const topology = topologies.get(graph) ?? createTopology(graph);
  topologies.set(graph, topology);
  const idsOf = (sites: readonly Site[], key: string): string[] =>
    sites.map((site, index) =>
      blaming(['network', key, index], () => {
        // This refuses a node without coordinates, while its line is known.
        topology.delayMs(site, site);
        return topology.node(site).id;
      }),
    );
  const [clients, peers] = [idsOf(clientSites, 'clients'), idsOf(sitesOfPeers, 'peers')];
  const columns = peers.map((peer, index) =>
    blaming(['network', 'peers', index], () => clients.map((client) => topology.delayMs(peer, client))),
  );
  return {
    delaysMs: clients.map((_, row) => columns.map((column) => column[row] as number)),
    siteNames: clients.map((id) => topology.node(id).label),
    map: { graph, clients, peers },
  };
}
