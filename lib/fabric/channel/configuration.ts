import type { Settings } from '../settings';
import { ChannelConfig, sequenceOf } from '../wire/channelConfig';
import { organizationsQuery } from '../wire/discovery';
import type { Organization } from '../wire/organization';
import { isRefusal, type Queries } from './queries';

/** A channel's configuration, from the ledger or, where we may not read that, as far as discovery tells it. */
export class Configuration {
  /** `undefined` where it may not be read. */
  ledger: ChannelConfig | undefined;
  organizations: ReadonlyMap<string, Organization> = new Map();
  #sequence = -1;
  #discovered = '';

  constructor(
    private readonly channel: string,
    private readonly settings: Settings,
    private readonly queries: Queries,
  ) {}

  /** Says whether it has changed. */
  async read(): Promise<boolean> {
    let bytes: Uint8Array;
    try {
      const proposal = await this.queries.reused('cscc', 'GetChannelConfig', this.channel);
      bytes = await this.queries.evaluate(proposal, ({ result }) => result);
    } catch (error) {
      if (this.ledger && !isRefusal(error)) {
        throw error;
      }
      return this.#discover(error);
    }
    // The peer that answered may be behind the one that answered last time.
    if (sequenceOf(bytes) <= this.#sequence) {
      return false;
    }
    this.ledger = new ChannelConfig(bytes);
    this.organizations = this.ledger.organizations();
    this.#sequence = sequenceOf(bytes);
    return true;
  }

  /** For a ledger that has been set up afresh, whose configurations are numbered from the start. */
  startAfresh(): void {
    this.#sequence = -1;
  }

  async #discover(ledgerError: unknown): Promise<boolean> {
    if (this.settings.staticPeers && !isRefusal(ledgerError)) {
      throw ledgerError;
    }
    const organizations = this.settings.staticPeers
      ? this.organizations
      : (await this.queries.discover(organizationsQuery)).answer;
    const facts = [...organizations].map(([id, each]) =>
      JSON.stringify([id, each, [...(each.roles ?? [])], [...(each.revoked ?? [])]]),
    );
    const discovered = facts.sort().join();
    if (!this.ledger && discovered === this.#discovered) {
      return false;
    }
    this.ledger = undefined;
    this.organizations = organizations;
    this.#discovered = discovered;
    this.startAfresh();
    return true;
  }
}
