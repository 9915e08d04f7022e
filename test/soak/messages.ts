/** Where the application finds the network, as its only argument. */
export interface Setup {
  readonly profile: string;
  readonly mspId: string;
  readonly cert: string;
  readonly key: string;
  readonly maxInFlight: number;
  /** Where to write a snapshot of the heap at each weighing. */
  readonly heapFile: string;
}

export type Order =
  | { readonly type: 'load'; readonly phase: string; readonly perSecond: number }
  /** Make so many calls, as fast as the network takes them. */
  | { readonly type: 'work'; readonly phase: string; readonly calls: number }
  /** Stop calling, wait for the calls in flight, and report what the process holds. */
  | { readonly type: 'weigh' }
  | { readonly type: 'close' };

export type Kind = 'put' | 'increment' | 'read' | 'rejection';

export interface Started {
  readonly type: 'started';
  readonly transactionId: string;
  readonly phase: string;
  readonly kind: Kind;
  readonly key: string;
}

export interface Ended {
  readonly type: 'ended';
  readonly transactionId: string;
  /** `shed` is a refusal by the client at `maxInFlight`, and `stale` a read that misses the caller's own write. */
  readonly outcome: 'committed' | 'read' | 'rejected' | 'conflict' | 'shed' | 'stale' | 'failed';
  /** The time in Endorse or Evaluate, and in all. */
  readonly answerMs: number;
  readonly totalMs: number;
  readonly error?: string;
}

/** The client called back, or emitted `completed`. A promise would hide a second time. */
export interface Settled {
  readonly type: 'callback' | 'completed';
  readonly id: string;
}

export interface Weight {
  readonly type: 'weight';
  readonly handles: number;
  readonly pending: number;
  /** The most Endorse and Evaluate calls that the client was working on at once. */
  readonly peakInFlight: number;
  readonly unaryCalls: number;
}

export type News = Started | Ended | Settled | Weight;
