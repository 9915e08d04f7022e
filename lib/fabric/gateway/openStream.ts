import { context } from '@opentelemetry/api';
import { noGatewayPeer } from '../connection/failover';
import type { PeerConnection } from '../connection/peerConnection';
import type { ClientState } from '../state/clientState';
import { eventStreamFormatOf } from '../wire/eventStream';
import { EventStream, type Stream, type StreamArguments } from './eventStream';

export type StreamMethod = 'makeClientStreamRequest' | 'makeServerStreamRequest' | 'makeBidiStreamRequest';

/** Opens a stream to a gateway peer. */
export function openStream(client: ClientState, kind: StreamMethod, args: StreamArguments): Stream {
  const callers = context.active();
  const open = (connection: PeerConnection, given: StreamArguments): Stream =>
    connection.open(callers, (grpc) => Reflect.apply(grpc[kind].bind(grpc), undefined, given) as Stream);
  const format = eventStreamFormatOf(args[0]);
  if (format && kind !== 'makeClientStreamRequest') {
    const stream = new EventStream(client, format, args, open);
    return kind === 'makeServerStreamRequest' ? stream.start(args[3]) : stream;
  }
  const [first] = client.gateways('query');
  if (!first) {
    throw noGatewayPeer();
  }
  return open(first.connection, args);
}
