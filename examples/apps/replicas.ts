// Local HTTP servers for quorumRead.ts. Each gives the same price, after a delay of its own.
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';

/** A mean delay in ms, half of which varies. A slow server takes 200 ms, and a hung one never answers. */
export type Delay = number | 'slow' | 'hung';

export interface Server {
  readonly id: string;
  readonly url: string;
  /** The requests that it has neither answered nor seen aborted. */
  readonly open: ReadonlySet<ServerResponse>;
  untilIdle(): Promise<unknown>;
}

export function startServers(delays: Readonly<Record<string, Delay>>): Promise<Server[]> {
  return Promise.all(Object.entries(delays).map(([id, delay]) => startServer(id, delay)));
}

async function startServer(id: string, delay: Delay): Promise<Server> {
  const open = new Set<ServerResponse>();
  const server = createServer((_request, response) => {
    open.add(response);
    response.on('close', () => open.delete(response));
    if (delay !== 'hung') {
      const ms = delay === 'slow' ? 200 : (delay / 2) * (1 - Math.log(1 - Math.random()));
      setTimeout(() => response.end('42'), ms);
    }
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { id, url, open, untilIdle: () => Promise.all([...open].map((response) => once(response, 'close'))) };
}
