import type { NodeAPI } from 'node-red';
import { defaultStrategyName } from '../../lib/index';
import type { Problem } from '../contract/messages';
import type { ConnectionAnswer, LiveHandover, LivePeer } from '../contract/routes';
import type { NetworkCredentials, NetworkSettings } from '../contract/settings';
import { Attempt } from '../network/attempt';
import type { Endorsers, Network } from '../network/network';
import { checked } from '../runtime/checked';
import { isProblem, NodeError, orThrow } from '../runtime/nodeError';
import { readText } from '../runtime/values';
import { clientOptions, type Options } from './clientOptions';
import { testFabric } from './testFabric';
import { fabricEndorsers } from './fabricEndorsers';
import { Session } from './session';

/** A Fabric network. It reads its files and dials its peers when a node first asks for it. */
export class FabricNetwork implements Network {
  readonly kind = 'fabric';
  readonly channel: string | undefined;
  readonly contract: string | undefined;
  /** The name of the strategy that transactions use. */
  readonly strategy: string;
  readonly #options: () => Promise<Options>;
  readonly #session: Attempt<Session>;
  readonly #endorsers: Attempt<Endorsers>;
  /** Why no transaction could be served, when that was last looked into. */
  #outage: string | undefined;
  #closed = false;

  constructor(
    RED: NodeAPI,
    settings: NetworkSettings,
    credentials: NetworkCredentials,
    report: (message: string) => void,
  ) {
    this.channel = readText('The channel', settings.channel);
    this.contract = readText('The contract', settings.contract);
    this.strategy = readText('The strategy', settings.strategy) ?? defaultStrategyName;
    this.#options = async () => clientOptions(RED, checked('rx-endorse-network', settings), credentials);
    this.#session = new Attempt(() => this.#connect(), 'misconfigured', report);
    this.#endorsers = new Attempt(
      async () => fabricEndorsers(orThrow(await this.session()), settings),
      'unavailable',
      (message) => message !== this.#session.problem?.message && report(message),
    );
  }

  get problem(): string | undefined {
    return (this.#session.problem ?? this.#endorsers.problem)?.message ?? this.#outage;
  }

  session(): Promise<Session | Problem> {
    return this.#session.get();
  }

  /** The session, once it has reached a peer. */
  async connected(): Promise<Session | Problem> {
    const session = await this.session();
    if (isProblem(session)) {
      return session;
    }
    this.#outage = (await session.isConnected()) ? undefined : 'No gateway peer can be reached';
    return this.#outage ? { reason: 'unavailable', message: this.#outage, peers: [] } : session;
  }

  async readiness(): Promise<object> {
    const endorsers = await this.endorsers();
    return isProblem(endorsers) ? endorsers : this.connected();
  }

  /** For a sidebar that is in view. An idle client knows nothing new of its peers, so it pings them. */
  async look(): Promise<void> {
    const { channel, contract } = this;
    const client = this.#session.value?.client;
    if (client && channel && contract) {
      this.#outage = (await client.health(channel, contract)).problems[0];
    } else if (client) {
      await this.connected();
    }
  }

  endorsers(): Promise<Endorsers | Problem> {
    return this.#endorsers.get();
  }

  /** A peer that serves several channels has one row: that of the network's own channel, if it is there. */
  livePeers(): Omit<LivePeer, 'share'>[] {
    const rows = new Map<string, Omit<LivePeer, 'share'>>();
    for (const { name, mspId, channel, state, latencyMs = null, pending } of this.#session.value?.client.snapshot() ??
      []) {
      const known = rows.get(name);
      const row = known && channel !== this.channel ? known : { peer: name, mspId, state, latencyMs };
      rows.set(name, { ...row, pending: pending + (known?.pending ?? 0) });
    }
    for (const { name, mspId } of this.#session.value?.troubled.values() ?? []) {
      rows.set(name, rows.get(name) ?? { peer: name, mspId, state: 'unreachable', latencyMs: null, pending: 0 });
    }
    return [...rows.values()].map((row) => (row.state === 'unreachable' ? { ...row, latencyMs: null } : row));
  }

  handovers(): LiveHandover[] {
    return [...(this.#session.value?.handovers.values() ?? [])];
  }

  async test(): Promise<ConnectionAnswer> {
    return testFabric(await this.#options(), this.channel, this.contract);
  }

  close(): void {
    this.#closed = true;
    this.#session.value?.close();
  }

  async #connect(): Promise<Session> {
    const options = await this.#options();
    if (this.#closed) {
      throw new NodeError('cancelled', 'The network node was stopped');
    }
    return new Session(options);
  }
}
