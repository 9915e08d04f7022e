// Reads a value on which three of five HTTP servers agree, while one of them is slow and one hangs.
// Usage: npx tsx examples/apps/quorumRead.ts
import { endorse, StrategyStream } from 'rx-endorse';
import { map } from 'rxjs';
import { fromFetch } from 'rxjs/fetch';
import { startServers } from './replicas';

function bodyOf(response: Response): Promise<string> {
  return response.ok ? response.text() : Promise.reject(new Error(`HTTP ${response.status}`));
}

async function main(): Promise<void> {
  const servers = await startServers({ oslo: 5, lima: 5, pune: 5, kyiv: 'slow', doha: 'hung' });
  // One stream for all reads, so that the strategy learns which servers answer.
  const reads = new StrategyStream(
    endorse({
      peers: servers,
      policy: 3,
      // Unsubscribing from fromFetch aborts its request, so none stays open at the hung server.
      cancelLosers: true,
      transport: (server, { payload }: { payload: string }) =>
        // The digest says which replies agree. Without one they all would.
        fromFetch(server.url + payload, { selector: bodyOf }).pipe(map((value) => ({ value, digest: value }))),
    }),
  );

  for (let read = 1; read <= 50; read++) {
    const outcome = await reads.send({ payload: '/price' });
    if (!outcome.ok) throw outcome.error;
    const urls = outcome.endorsements.map(({ peer }) => peer.url).join(', ');
    const price = outcome.endorsements[0].reply.value;
    console.log(`${price} from ${urls}, in ${outcome.latencyMs} ms with ${outcome.asked} requests`);
  }

  await Promise.all(servers.map((server) => server.untilIdle()));
  console.log('No request is left open.');
  reads.unsubscribe();
}

void main();
