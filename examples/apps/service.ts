// An HTTP service that submits transactions. GET /ready is its readiness probe, and POST /FUNCTION takes a JSON list of
// arguments. SIGHUP reads its certificate again, and SIGTERM drains it.
// Usage: npx tsx examples/apps/service.ts. docs/service.md has the settings.
import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { json } from 'node:stream/consumers';
import { connect } from '@hyperledger/fabric-gateway';
import {
  createClient,
  filteredBlockEvents,
  readIdentity,
  readProfile,
  type SigningIdentity,
  submitWithRetries,
  TransactionError,
} from 'rx-endorse/fabric';

async function main(): Promise<void> {
  const [channel, chaincode] = [setting('CHANNEL'), setting('CHAINCODE')];
  const profile = await readProfile(setting('PROFILE'));
  const readUser = (): Promise<SigningIdentity> =>
    readIdentity({
      mspId: profile.clientMspId ?? setting('MSP_ID'),
      cert: { path: path.join(setting('USER_MSP'), 'signcerts') },
      key: { path: path.join(setting('USER_MSP'), 'keystore') },
    });
  const user = await readUser();
  const addressMap = process.env.PEER_HOST ? { '*': process.env.PEER_HOST } : undefined;
  const client = createClient({ ...user, profile, addressMap });
  let gateway = connect({ ...user, client });

  client.submissions$.subscribe((event) => log('submission', event));
  client.peerChanges$.subscribe((change) => log('peer', change));
  filteredBlockEvents(client, channel).subscribe({
    next: (block) => log('block', { number: block.getNumber() }),
    error: (error: unknown) => log('error', { message: String(error) }),
  });

  async function answer(request: IncomingMessage): Promise<[status: number, body: object]> {
    if (request.method !== 'POST') {
      const health = await client.health(channel, chaincode);
      return [health.ready ? 200 : 503, health];
    }
    const args = await json(request).catch(() => undefined);
    if (!Array.isArray(args)) return [400, { error: 'The body must be a JSON list of arguments.' }];
    try {
      const call = { channel, chaincode, function: request.url?.slice(1) ?? '', arguments: args.map(String) };
      const { result, transactionId, attempts } = await submitWithRetries(gateway, call);
      return [200, { result: new TextDecoder().decode(result), transactionId, attempts }];
    } catch (error) {
      // Only an unconfirmed transaction may have been written, so only that must not simply be posted again.
      const isUnconfirmed = error instanceof TransactionError && error.outcome === 'unconfirmed';
      return [isUnconfirmed ? 504 : 502, { error: String(error) }];
    }
  }
  const server = createServer((request, response) => {
    void answer(request).then(([status, body]) =>
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body)),
    );
  });

  async function renew(): Promise<void> {
    const renewed = await readUser();
    await client.renew(renewed);
    gateway = connect({ ...renewed, client });
    log('renewed', {});
  }
  process.on('SIGHUP', () => void renew().catch((error: unknown) => log('error', { message: String(error) })));

  await once(server.listen(Number(process.env.PORT ?? 8080), '127.0.0.1'), 'listening');
  log('listening', { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` });
  await once(process, 'SIGTERM');
  log('drained', await client.drain({ timeoutMs: 20_000 }));
  server.close();
}

function log(type: string, facts: object): void {
  console.log(JSON.stringify({ type, ...facts }));
}

function setting(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`Set ${name}: see docs/service.md.`);
  return value;
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
});
