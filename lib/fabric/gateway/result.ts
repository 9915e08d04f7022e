import { type ServiceError, status } from '@grpc/grpc-js';
import type { ChannelPeer } from '../channel/channelPeer';
import type { Handover } from '../clientEvents';
import { type ErrorDetail, StatusError } from '../wire/statusError';

export interface Served {
  readonly ok: true;
  readonly response: Buffer;
  /** The peers whose replies were used, where we chose them. */
  readonly used: readonly ChannelPeer[];
}

export interface Failed {
  readonly ok: false;
  readonly error: ServiceError;
  /** Set if the Gateway might not fail so. The caller then sees `error` only if no Gateway can be asked. */
  readonly handover?: Handover | undefined;
  /** Set if a peer that was given up for its silence has turned out to be needed. */
  readonly needsPeer?: boolean;
  /** Set if the error is only that no Gateway was there to serve the call. */
  readonly isAbsent?: boolean;
  /** For an Evaluate: the one organisation that the Gateway may ask. */
  readonly keepTo?: string | undefined;
}

/** How an Endorse or Evaluate ended, with the peers or with the Gateway. */
export type Result = Served | Failed;

export function failed(code: status, message: string, details?: readonly ErrorDetail[], handover?: Handover): Failed {
  return { ok: false, error: new StatusError(code, message, details), handover };
}

/** For a call that is left to the Gateway before any peer is asked. */
export function forGateway(handover: Handover): Failed {
  return failed(status.UNAVAILABLE, handover.message, [], handover);
}

/** For a call that our knowledge of the channel gives no way to serve. The Gateway's may be newer. */
export function noPlan(code: status, sentence: string, explanation: string): Failed {
  return failed(code, `${sentence} (${explanation})`, [], { reason: 'no-plan', message: explanation });
}
