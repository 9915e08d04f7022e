import { type Answer, type CallEvent, PeerError } from '../../lib/index';
import type { CallData } from '../contract/messages';
import { nameOf } from '../runtime/endorsement';
import { isRecord } from '../runtime/values';

export function toCallData(loop: string, event: CallEvent): CallData {
  const { id } = event;
  if (event.type === 'asked') {
    return { loop, id, type: 'asked', peers: event.selection.chosen.map(nameOf) };
  }
  const { id: peer, mspId } = event.peer;
  const { delayMs } = event;
  return event.type === 'replied'
    ? { loop, id, type: 'replied', peer, mspId, delayMs }
    : { loop, id, type: 'failed', peer, mspId, delayMs, kind: event.error.kind, message: event.error.message };
}

/** Tells a message from `replicate` from one that has a `call` property for reasons of its own. */
export function isCall(value: unknown): value is CallData {
  return isRecord(value) && typeof value.loop === 'string' && typeof value.id === 'number';
}

/**
 * An answer without the content of its reply, which is all that a strategy learns from.
 *
 * @throws if `call` is malformed.
 */
export function toAnswer(call: Exclude<CallData, { type: 'asked' }>): Answer {
  const { id, delayMs } = call;
  if (typeof call.peer !== 'string' || !Number.isFinite(delayMs)) {
    throw new TypeError('msg.call must have the peer and delayMs that the replicate node gave it');
  }
  const peer = { id: call.peer, mspId: call.mspId };
  return call.type === 'replied'
    ? { type: 'replied', id, peer, delayMs, reply: { value: undefined } }
    : { type: 'failed', id, peer, delayMs, error: new PeerError(call.kind, call.message) };
}
