import type { Peer, Random } from '../../lib/index';
import type { Activity } from '../network/activity';
import type { Endorsers } from '../network/network';
import type { Labels } from '../runtime/endorsement';

export interface LoopOptions {
  readonly endorsers: Endorsers;
  readonly activity: Activity;
  readonly labels: Labels;
  readonly random: Random;
}

/** What a node can learn of a drawn strategy from one of its requests. */
export interface LoopContext {
  readonly token: string;
  readonly peers: readonly Peer[];
  readonly options: LoopOptions;
}
