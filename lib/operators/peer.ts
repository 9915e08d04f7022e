import type { Endorser } from '../policy/policy';

/** A peer that can be asked to endorse. */
export interface Peer extends Endorser {
  /** Unique among the peers and stable: what a strategy learns is filed under it. */
  readonly id: string;
}
