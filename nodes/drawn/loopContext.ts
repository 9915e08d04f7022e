import type { Observable } from 'rxjs';
import type { Peer, Random, StrategyContext } from '../../lib/index';
import type { Activity } from '../network/activity';
import type { Endorsers } from '../network/network';
import type { Labels } from '../runtime/endorsement';

export interface LoopOptions {
  readonly endorsers: Endorsers;
  readonly activity: Activity;
  readonly labels: Labels;
  readonly random: Random;
  /** The calls and answers that are wired back to the `pending` node. */
  readonly feedback: Pick<StrategyContext, 'asked$' | 'replies$'>;
}

/** What a node can learn of a drawn strategy from one of its requests. */
export interface LoopContext {
  readonly token: string;
  readonly peers: readonly Peer[];
  readonly options: LoopOptions;
  readonly context: StrategyContext;
  /** Emits when the `pending` node stops. */
  readonly closed$: Observable<void>;
}
