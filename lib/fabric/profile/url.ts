import { isIPv6 } from 'node:net';
import { quoted } from '../../input/inputError';
import type { Entry } from './entry';

export interface PeerUrl {
  readonly host: string;
  readonly port?: number;
  /** Absent when the URL has no scheme. */
  readonly tls?: boolean;
}

const URL_FORM = /^(grpcs?:\/\/|dns:\/\/\/)?([\p{L}\d_.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?\/?$/iu;
const DEFAULT_TLS_PORT = 443;

/** Splits `[grpc[s]://]host[:port]`; `undefined` when the text has another form. */
export function splitUrl(text: string): PeerUrl | undefined {
  const [, scheme, host, digits] = URL_FORM.exec(text) ?? [];
  if (host === undefined || (host.startsWith('[') && !isIPv6(host.slice(1, -1)))) return undefined;
  const port = digits === undefined ? undefined : Number(digits);
  if (port !== undefined && (port < 1 || port > 65535)) return undefined;
  // The Go SDK takes any scheme that ends in an s as secure, gRPC's own `dns:///` included.
  return { host, port, tls: scheme === undefined ? undefined : /s:/i.test(scheme) };
}

/** Like {@link splitUrl}, and blames `entry` for text of another form. */
export function parseUrl(text: string, entry: Entry): PeerUrl {
  // What stands before an @ may be a password.
  const shown = quoted(text.slice(text.lastIndexOf('@') + 1));
  const problem = text.includes('@') ? 'a user name has no place before' : 'expected grpcs://host:port, not';
  return splitUrl(text) ?? entry.fail(`${problem} ${shown}`);
}

export function addressOf({ host, port = DEFAULT_TLS_PORT }: PeerUrl): string {
  return `${host}:${port}`;
}
