import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import type { Command } from 'commander';
import { firstValueFrom, fromEvent, map, merge, type Observable, takeUntil } from 'rxjs';
import { messageOf } from '../../core/messageOf';
import { ProxyServer } from '../../fabric/proxy/proxyServer';
import { InputError } from '../../input/inputError';
import { log, logHealth, logPeerChange } from './log';
import { readFlags } from './readFlags';
import { type Address, toAddress, toProxyOptions } from './toProxyOptions';

/** Serves until a signal comes, and then drains. A second signal cuts that short. */
export async function run(command: Command): Promise<void> {
  const flags = await readFlags(command, process.env);
  const listen = toAddress('--listen', flags.listen);
  const metricsAt = flags.metrics === undefined ? undefined : toAddress('--metrics', flags.metrics);
  const options = await toProxyOptions(flags, listen);
  const metrics = metricsAt && (await import('./metricsServer.js')).metricsServer(() => proxy.health$.value);
  const proxy: ProxyServer = new ProxyServer(options);
  // The library's warnings would otherwise be the only lines that are no JSON.
  console.warn = (message: unknown): void => log('warn', 'warning', { message: String(message) });
  const signals$ = merge(signal('SIGTERM'), signal('SIGINT'));
  const stopping = firstValueFrom(signals$);

  try {
    if (metrics)
      await binding('--metrics', metricsAt, once(metrics.listen(metricsAt.port, metricsAt.host), 'listening'));
    const bound = await binding('--listen', listen, proxy.listen(listen.host, listen.port));
    const { tls, client } = options;
    log('info', 'listening', {
      address: textOf(bound),
      mspId: client.identity.mspId,
      tls: tls?.clientRoots ? 'mutual' : tls ? 'on' : 'off',
      metrics: metrics && textOf(metrics.address() as AddressInfo),
      tlsClientCertificateHash: proxy.tlsCertHash && Buffer.from(proxy.tlsCertHash).toString('hex'),
    });
    proxy.health$.pipe(takeUntil(stopping)).subscribe(logHealth);
    proxy.client.peerChanges$.subscribe(logPeerChange);

    const name = await stopping;
    const impatience = signals$.subscribe(() => proxy.client.close());
    log('info', 'draining', { signal: name });
    const { unfinished } = await proxy.drain(flags.drainTimeoutMs);
    impatience.unsubscribe();
    log(unfinished > 0 ? 'warn' : 'info', 'stopped', { unfinished });
  } finally {
    proxy.close();
    metrics?.close().closeAllConnections();
  }
}

function signal(name: NodeJS.Signals): Observable<string> {
  return fromEvent(process, name).pipe(map(() => name));
}

function binding<T>(flag: string, { host, port }: Address, bound: Promise<T>): Promise<T> {
  return bound.catch((error: unknown) => {
    throw new InputError(`${flag} cannot use port ${port} of ${host}: ${messageOf(error)}`);
  });
}

function textOf({ address, family, port }: AddressInfo): string {
  return family === 'IPv6' ? `[${address}]:${port}` : `${address}:${port}`;
}
