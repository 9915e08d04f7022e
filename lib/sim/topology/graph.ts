/** A site of a network. One without coordinates can neither be used nor passed through. */
export interface TopologyNode {
  readonly id: string;
  readonly label?: string | undefined;
  /** In degrees north. */
  readonly latitude?: number | undefined;
  /** In degrees east. */
  readonly longitude?: number | undefined;
}

/** A network as plain data. */
export interface Graph {
  readonly nodes: readonly TopologyNode[];
  /** Pairs of node ids. A link carries traffic both ways. */
  readonly links: readonly (readonly [string, string])[];
}
