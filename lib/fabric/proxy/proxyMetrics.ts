import { type ServiceError, status } from '@grpc/grpc-js';
import { type Counter, metrics, type UpDownCounter, ValueType } from '@opentelemetry/api';
import { ATTRIBUTE, SCOPE } from '../telemetry/attributes';

const METHOD = 'rx_endorse.proxy.method';
const SIGNER = 'rx_endorse.proxy.signer';

/** What the client's own metrics do not show: the calls that it only passes on or never sees, and the streams. */
export class ProxyMetrics {
  readonly #calls: Counter;
  readonly #streams: UpDownCounter;

  constructor() {
    const [meter, valueType] = [metrics.getMeter(SCOPE), ValueType.INT];
    this.#calls = meter.createCounter('rx_endorse.proxy.calls', {
      unit: '{call}',
      valueType,
      description: 'Unary calls that the proxy has answered',
    });
    this.#streams = meter.createUpDownCounter('rx_endorse.proxy.streams', {
      unit: '{stream}',
      valueType,
      description: 'Event streams that applications have open',
    });
  }

  answered(method: string, isFromStranger: boolean, error: ServiceError | null): void {
    this.#calls.add(1, {
      [METHOD]: nameOf(method),
      [SIGNER]: isFromStranger ? 'other' : 'member',
      ...(error && { [ATTRIBUTE.errorType]: status[error.code] }),
    });
  }

  /** Returns what to call when it has ended. */
  streamOpened(method: string): () => void {
    const attributes = { [METHOD]: nameOf(method) };
    this.#streams.add(1, attributes);
    return () => this.#streams.add(-1, attributes);
  }
}

function nameOf(method: string): string {
  return method.slice(method.lastIndexOf('/') + 1);
}
