import { status } from '@grpc/grpc-js';
import type { Attributes } from '@opentelemetry/api';
import type { Answer } from '../../core/events';
import type { CompletedEvent, PeerLabel, SubmissionEvent } from '../clientEvents';
import { OTHER } from './boundedNames';

/** The instrumentation scope of every metric and span. */
export const SCOPE = 'rx-endorse';

/** OpenTelemetry's own names where it has one, and otherwise ours. */
export const ATTRIBUTE = {
  errorType: 'error.type',
  serverAddress: 'server.address',
  serverPort: 'server.port',
  operation: 'rx_endorse.operation',
  channel: 'rx_endorse.channel',
  chaincode: 'rx_endorse.chaincode',
  transactionId: 'rx_endorse.transaction.id',
  endorsers: 'rx_endorse.endorsers',
  handoverReason: 'rx_endorse.handover.reason',
  executionReason: 'rx_endorse.execution.reason',
  validationCode: 'rx_endorse.validation.code',
  failovers: 'rx_endorse.failovers',
  resends: 'rx_endorse.resends',
  peerName: 'rx_endorse.peer.name',
  peerMspId: 'rx_endorse.peer.msp_id',
  peerState: 'rx_endorse.peer.state',
} as const;

export function peerAttributes({ name, mspId }: PeerLabel): Attributes {
  return { [ATTRIBUTE.peerName]: name, [ATTRIBUTE.peerMspId]: mspId };
}

export function serverAttributes({ address }: PeerLabel): Attributes {
  const [, host = address, port] = /^\[?(.*?)\]?:(\d+)$/.exec(address) ?? [];
  return { [ATTRIBUTE.serverAddress]: host, ...(port && { [ATTRIBUTE.serverPort]: Number(port) }) };
}

/** How a Submit or a request for a status ended. A transaction that Fabric found invalid is a failure too. */
export function submissionAttributes({ ok, peer, validationCode, error }: SubmissionEvent): Attributes {
  return {
    ...(peer && peerAttributes(peer)),
    ...(validationCode && { [ATTRIBUTE.validationCode]: validationCode }),
    ...(!ok && { [ATTRIBUTE.errorType]: (error ? status[error.code] : validationCode) ?? OTHER }),
  };
}

/** Only the kind of a failure is told: its text may quote arguments or transient data. */
export function errorAttributes(end: Answer | CompletedEvent): Attributes | undefined {
  if (end.type === 'completed') {
    return end.error && { [ATTRIBUTE.errorType]: status[end.error.code] ?? OTHER };
  }
  return end.type === 'failed' ? { [ATTRIBUTE.errorType]: end.error.kind } : undefined;
}
