// Takes the answer on which two of three HTTP servers agree. One of them is out of date.
// Usage: npx tsx examples/apps/twoOfThree.ts
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { endorse } from 'rx-endorse';
import { firstValueFrom, map, of } from 'rxjs';
import { fromFetch } from 'rxjs/fetch';

async function serve(id: string, price: string): Promise<{ id: string; url: string }> {
  const server = createServer((_request, response) => response.end(price)).unref();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { id, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

function bodyOf(response: Response): Promise<string> {
  return response.ok ? response.text() : Promise.reject(new Error(`HTTP ${response.status}`));
}

async function main(): Promise<void> {
  const peers = await Promise.all([serve('oslo', '41'), serve('lima', '42'), serve('pune', '42')]);
  const outcomes$ = of({ payload: '/price' }).pipe(
    // Without an mspId, each peer counts by itself, and the default policy is a majority.
    endorse({
      peers,
      transport: (peer, { payload }) =>
        // The digest says which replies agree. Without one they all would, and 41 and 42 could pass as a majority.
        fromFetch(peer.url + payload, { selector: bodyOf }).pipe(map((value) => ({ value, digest: value }))),
    }),
  );
  const outcome = await firstValueFrom(outcomes$);
  if (!outcome.ok) throw outcome.error;
  console.log(
    outcome.endorsements
      .map(({ peer, reply }) => `${peer.id} says ${reply.value}`)
      .sort()
      .join(', '),
  );
}

void main();
