// Has a chaincode function endorsed every second, submits nothing, and serves the client's metrics to Prometheus.
// Usage: npx tsx examples/apps/serveMetrics.ts FUNCTION [ARGUMENT...]. docs/service.md has the settings.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '@hyperledger/fabric-gateway';
import { metrics } from '@opentelemetry/api';
import { PrometheusExporter } from '@opentelemetry/exporter-prometheus';
import { MeterProvider } from '@opentelemetry/sdk-metrics';
import { createClient, readIdentity, readProfile } from 'rx-endorse/fabric';

async function main([name, ...args]: string[]): Promise<void> {
  if (name === undefined) throw new Error('Name a chaincode function, and then its arguments.');
  const [channel, chaincode] = [setting('CHANNEL'), setting('CHAINCODE')];
  const profile = await readProfile(setting('PROFILE'));
  const user = await readIdentity({
    mspId: profile.clientMspId ?? setting('MSP_ID'),
    cert: { path: path.join(setting('USER_MSP'), 'signcerts') },
    key: { path: path.join(setting('USER_MSP'), 'keystore') },
  });
  const addressMap = process.env.PEER_HOST ? { '*': process.env.PEER_HOST } : undefined;

  // The client needs no option: it reports to whatever provider is registered.
  const exporter = new PrometheusExporter({ preventServerStart: true });
  metrics.setGlobalMeterProvider(new MeterProvider({ readers: [exporter] }));
  const server = createServer((request, response) => exporter.getMetricsRequestHandler(request, response));
  await once(server.listen(Number(process.env.METRICS_PORT ?? 9464), '127.0.0.1'), 'listening');
  console.log(`metrics at http://127.0.0.1:${(server.address() as AddressInfo).port}/metrics`);

  const client = createClient({ ...user, profile, addressMap });
  const contract = connect({ ...user, client })
    .getNetwork(channel)
    .getContract(chaincode);
  for (;;) {
    const endorsed = contract.newProposal(name, { arguments: args }).endorse();
    console.log(await endorsed.then(() => 'endorsed', messageOf));
    await sleep(1000);
  }
}

function setting(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`Set ${name}: see docs/service.md.`);
  return value;
}

function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(messageOf(error));
  process.exit(1);
});
