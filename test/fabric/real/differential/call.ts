import type { Step } from '../../../network/chaincode/script';
import { odd } from '../../../network/hooks';
import type { Fault } from './faults';

/** Who calls, and how their client is set up. */
export interface Caller {
  readonly mspId: string;
  /** The one peer that our client is given. */
  readonly seed: string;
  /** The peer that the stock client is given, if not the same. */
  readonly gateway?: string;
  readonly strategy?: string;
}

/** A key that has its own policy before the call. */
export interface Guard {
  readonly chaincode: string;
  readonly collection?: string;
  readonly key: string;
  readonly policy: string;
}

/** A call on the odd network, which either client can make any number of times. Key policies go by name. */
export interface Call {
  readonly caller: Caller;
  readonly operation: 'submit' | 'evaluate';
  readonly channel: string;
  readonly chaincode: string;
  readonly steps: readonly Step[];
  readonly transient?: boolean;
  readonly organizations?: string[];
  readonly guards?: readonly Guard[];
  /** The peers whose chaincode is slow meanwhile. */
  readonly slow?: readonly string[];
  readonly fault?: Fault;
}

export const SECRET = 'a transient value';

/** Every step of a call, those in called chaincodes included. */
export function stepsOf({ chaincode, steps }: Pick<Call, 'chaincode' | 'steps'>): (Step & { in: string })[] {
  return steps.flatMap((step) => [{ ...step, in: chaincode }, ...(step.do === 'call' ? stepsOf(step) : [])]);
}

/** The peers of the organisation that runs a call first. */
export function homeOf({ caller }: Pick<Call, 'caller'>): string[] {
  const { mspId } = odd.peer(caller.gateway ?? caller.seed);
  return odd.peers.filter((peer) => peer.mspId === mspId).map(({ name }) => name);
}

/** The peer whose Gateway serves a caller. Where the seed is another organisation's, any home peer may. */
export const gatewaysOf = (caller: Caller): string[] => (caller.gateway ? homeOf({ caller }) : [caller.seed]);

/** The chaincodes in which a call uses an implicit collection. */
export const implicitIn = (call: Call): string[] =>
  stepsOf(call).flatMap((step) => ('collection' in step && step.collection?.startsWith('_implicit_') ? step.in : []));

export const isWrite = (step: Step): step is Extract<Step, { key: string }> => 'key' in step;
