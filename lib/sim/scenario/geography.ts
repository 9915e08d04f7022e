import type { Peer } from '../../core/peer';
import type { Graph } from '../topology/graph';

/** Where the clients and peers of a topology stand. */
export interface NetworkMap {
  readonly graph: Graph;
  /** The node id of each client site. Clients are dealt out to these in turn. */
  readonly clients: readonly string[];
  /** The node id of each peer. */
  readonly peers: readonly string[];
}

/** A network with its peers in place. */
export interface Placement {
  /** One-way delays, with a row for each client site and a column for each peer. */
  readonly delaysMs: readonly (readonly number[])[];
  /** The name of each client site that has one. */
  readonly siteNames: readonly (string | undefined)[];
  /** Client sites by group, counted from 0. */
  readonly siteGroups?: Readonly<Record<string, readonly number[]>>;
  readonly map?: NetworkMap;
  /** One of the paper's networks, whose sites have a fixed order. */
  readonly preset?: boolean;
  /** The peers got their places by their order, and not by name. */
  readonly byPosition: boolean;
  readonly notes?: readonly string[];
}

/** A network before the peers are known. Its size stands in where the scenario gives none. */
export interface Geography {
  readonly clients?: number | undefined;
  readonly peers?: number | undefined;
  readonly place: (peers: readonly Peer[]) => Placement;
}
