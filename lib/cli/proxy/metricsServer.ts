import { createServer, type Server } from 'node:http';
import { metrics } from '@opentelemetry/api';
import { MeterProvider, PrometheusExporter } from '../../bundled/prometheus';
import type { Health } from '../../fabric';

/**
 * Collects this process's metrics from now on, and makes a server for them and for probes. Kubernetes' gRPC probes can
 * reach neither a loopback address nor a port with TLS.
 */
export function metricsServer(health: () => Health): Server {
  const exporter = new PrometheusExporter({
    preventServerStart: true,
    withoutTargetInfo: true,
    withoutScopeInfo: true,
  });
  metrics.setGlobalMeterProvider(new MeterProvider({ readers: [exporter] }));
  return createServer((request, response) => {
    const path = request.url?.split('?')[0];
    if (path === '/metrics') {
      exporter.getMetricsRequestHandler(request, response);
    } else {
      const isUp = path === '/live' || health().ready;
      response.writeHead(path === '/live' || path === '/ready' ? (isUp ? 200 : 503) : 404).end();
    }
  });
}
