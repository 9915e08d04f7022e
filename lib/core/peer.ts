import type { Endorser } from '../policy/policy';

/** A peer that can be asked to endorse. */
export interface Peer extends Endorser {
  /** Unique among the peers and stable: what a strategy learns is filed under it. */
  readonly id: string;
}

/** Two peers under one id would be asked and counted as one, so that is refused. */
export function checkPeers(peers: readonly Peer[]): void {
  const ids = new Set<string>();
  for (const { id } of peers) {
    if (ids.has(id)) {
      throw new RangeError(`Two peers have the id ${JSON.stringify(id)}`);
    }
    ids.add(id);
  }
}
