import type { Endpoint } from './endpoint';
import { Link, type LinkSettings } from './link';

/** One connection for each endpoint, however many channels its peer serves. */
export class LinkPool {
  readonly #settings: LinkSettings;
  readonly #links = new Map<string, Link>();
  #closed = false;

  constructor(settings: LinkSettings) {
    this.#settings = settings;
  }

  get(endpoint: Endpoint): Link {
    if (this.#closed) {
      throw new Error('the connections are closed');
    }
    const key = JSON.stringify([endpoint.address, endpoint.tls, endpoint.serverNameOverride, endpoint.tlsRootCert]);
    const link = this.#links.get(key) ?? new Link(endpoint, this.#settings);
    this.#links.set(key, link);
    return link;
  }

  /** Closes the connections to peers that have left, once nothing is waiting on them. */
  keepOnly(wanted: ReadonlySet<Link>): void {
    for (const [key, link] of this.#links) {
      if (!wanted.has(link) && link.idle) {
        link.close();
        this.#links.delete(key);
      }
    }
  }

  close(): void {
    this.#closed = true;
    this.#links.forEach((link) => link.close());
    this.#links.clear();
  }
}
