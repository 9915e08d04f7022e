import { HOST, type FabricNode } from '../../../network/layout';
import { Relay } from '../../../network/relay';

/** The clients' connections to the peers, each through a relay. Peers reach one another past them. */
export class Links {
  readonly #links = new Map<string, { relay: Relay; address: string }>();

  static async open(peers: readonly FabricNode[]): Promise<Links> {
    const links = new Links();
    for (const { name, port } of peers) {
      const relay = new Relay(port);
      links.#links.set(name, { relay, address: `${HOST}:${await relay.listen()}` });
    }
    return links;
  }

  to(peer: string): Relay {
    return this.#links.get(peer)!.relay;
  }

  /** The peer as a client dials it. */
  dialled(peer: FabricNode): FabricNode {
    return { ...peer, address: this.#links.get(peer.name)!.address };
  }

  close(): void {
    this.#links.forEach(({ relay }) => relay.close());
  }
}
