import type { NodeAPI } from 'node-red';
import { type ChannelReport, inspectChannel } from '../../lib/fabric/index';
import { defaultStrategyName } from '../../lib/index';
import type { Problem } from '../contract/messages';
import type { ConnectionAnswer, LiveHandover, LivePeer } from '../contract/routes';
import type { NetworkCredentials, NetworkSettings } from '../contract/settings';
import { Attempt } from '../network/attempt';
import type { Endorsers, Network } from '../network/network';
import { isProblem, NodeError, orThrow } from '../runtime/nodeError';
import { readText, required } from '../runtime/values';
import { clientOptions, type Options } from './clientOptions';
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
    this.#options = () => clientOptions(RED, settings, credentials);
    this.#session = new Attempt(() => this.#connect(), 'misconfigured', report);
    this.#endorsers = new Attempt(
      async () => fabricEndorsers(orThrow(await this.session()), settings),
      'unavailable',
      (message) => message !== this.#session.problem?.message && report(message),
    );
  }

  get problem(): string | undefined {
    return (this.#session.problem ?? this.#endorsers.problem)?.message;
  }

  session(): Promise<Session | Problem> {
    return this.#session.get();
  }

  /** The session, once it has reached a peer. */
  async connected(): Promise<Session | Problem> {
    const session = await this.session();
    return isProblem(session) || (await session.isConnected())
      ? session
      : { reason: 'unavailable', message: 'No seed peer can be reached', peers: [] };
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
    return [...rows.values()];
  }

  handovers(): LiveHandover[] {
    return [...(this.#session.value?.handovers.values() ?? [])];
  }

  async test(): Promise<ConnectionAnswer> {
    const options = await this.#options();
    const channel = required('The channel', this.channel ?? options.profile?.channels[0]);
    const report = await inspectChannel({ ...options, channel, chaincode: this.contract });
    const error = faultIn(report);
    const peers = report.peers.map(({ name, mspId, address, reachable, roundTripMs, height, error }) => {
      return { peer: name, mspId, address, reachable, roundTripMs, height, error };
    });
    return { ok: error === undefined, peers, policy: report.policy?.policy, handover: report.handover, error };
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

function faultIn({ error, peers, policy }: ChannelReport): string | undefined {
  if (error !== undefined || !peers.some(({ reachable }) => reachable)) {
    return error ?? 'No peer can be reached';
  }
  if (policy && !policy.satisfiable) {
    return policy.error ?? `The policy cannot be met: too few peers of ${policy.missingOrganizations.join(', ')}`;
  }
  return undefined;
}
