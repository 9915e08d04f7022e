import {
  createNoopMeter,
  type MeterProvider,
  metrics,
  trace,
  type Tracer,
  type TracerProvider,
} from '@opentelemetry/api';
import type { ClientState } from '../state/clientState';
import { SCOPE } from './attributes';
import { CallTelemetry } from './callTelemetry';
import { Metrics } from './metrics';
import { type AnyCallLabel, CallSpans } from './spans';

const metricsByProvider = new WeakMap<MeterProvider, Metrics | undefined>();

/** Joins a client to the OpenTelemetry SDK of its process. Each call looks for one, so it may be registered at any time. */
export class ClientTelemetry {
  #metrics: Metrics | undefined;

  constructor(private readonly client: ClientState) {}

  /** Without an SDK this builds nothing, and gives `undefined`. */
  start(label: AnyCallLabel): CallTelemetry | undefined {
    this.#reportTo(registeredMetrics());
    const tracer = registeredTracer();
    if (!this.#metrics && !tracer) {
      return undefined;
    }
    return new CallTelemetry(this.client.channels, this.#metrics, tracer && new CallSpans(tracer, label));
  }

  close(): void {
    this.#reportTo(undefined);
  }

  #reportTo(latest: Metrics | undefined): void {
    if (latest !== this.#metrics) {
      this.#metrics?.clients.delete(this.client);
      latest?.clients.add(this.client);
      this.#metrics = latest;
    }
  }
}

function registeredMetrics(): Metrics | undefined {
  const provider = metrics.getMeterProvider();
  if (!metricsByProvider.has(provider)) {
    const meter = provider.getMeter(SCOPE);
    metricsByProvider.set(provider, meter === createNoopMeter() ? undefined : new Metrics(meter));
  }
  return metricsByProvider.get(provider);
}

/** `trace.getTracer` would hide that there is no SDK behind a tracer that makes empty spans. */
function registeredTracer(): Tracer | undefined {
  const provider: TracerProvider & { getDelegateTracer?(name: string): Tracer | undefined } = trace.getTracerProvider();
  return provider.getDelegateTracer ? provider.getDelegateTracer(SCOPE) : provider.getTracer(SCOPE);
}
