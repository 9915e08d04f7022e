import type { NodeAPI } from 'node-red';
import {
  formatPolicy,
  minimalSubset,
  monotonicScheduler,
  parsePolicy,
  type ResolvedPolicy,
  resolvePolicy,
  type Transport,
} from '../../lib/index';
import { SimulatedLedger, type SimulatedNetwork, simulatedNetwork } from '../../lib/sim/index';
import type { Problem } from '../contract/messages';
import type { ConnectionAnswer, LivePeer } from '../contract/routes';
import type { NetworkSettings } from '../contract/settings';
import { nameOf } from '../runtime/endorsement';
import { orThrow } from '../runtime/nodeError';
import { COUNT, readNumber, readText } from '../runtime/values';
import { Attempt } from './attempt';
import { Gauges } from './gauges';
import type { Endorsers, Network } from './network';
import { simulatedSetup } from './simulatedSetup';

interface World extends Endorsers {
  readonly simulation: SimulatedNetwork;
  readonly policy: ResolvedPolicy;
  readonly roundTripMs: (position: number) => number;
}

/** Simulated peers that answer in real time. */
export class Simulated implements Network {
  readonly kind = 'simulated';
  readonly #gauges = new Gauges();
  readonly #world: Attempt<World>;
  #closed = false;

  constructor(RED: NodeAPI, settings: NetworkSettings, report: (message: string) => void) {
    this.#world = new Attempt(() => this.#build(RED, settings), 'misconfigured', report);
    void this.#world.get();
  }

  get problem(): string | undefined {
    return this.#world.problem?.message;
  }

  endorsers(): Promise<Endorsers | Problem> {
    return this.#world.get();
  }

  async simulation(): Promise<SimulatedNetwork> {
    return orThrow(await this.#world.get()).simulation;
  }

  livePeers(): Omit<LivePeer, 'share'>[] {
    const simulation = this.#world.value?.simulation;
    return (simulation?.peers ?? []).map((peer) => ({
      ...nameOf(peer),
      ...this.#gauges.read(peer),
      state: simulation?.ailmentsOf(peer.id).at(-1)?.kind ?? 'ready',
    }));
  }

  async test(): Promise<ConnectionAnswer> {
    const { simulation, policy, roundTripMs } = orThrow(await this.#world.get());
    const ok = minimalSubset(policy, simulation.peers) !== undefined;
    return {
      ok,
      peers: simulation.peers.map((peer, at) => ({ ...nameOf(peer), reachable: true, roundTripMs: roundTripMs(at) })),
      policy: formatPolicy(policy),
      error: ok ? undefined : 'These peers cannot meet the policy',
    };
  }

  close(): void {
    this.#closed = true;
    this.#world.value?.simulation.close();
  }

  async #build(RED: NodeAPI, settings: NetworkSettings): Promise<World> {
    const setup = await simulatedSetup(RED, settings);
    const client = (readNumber('The client', settings.client, { ...COUNT, max: setup.clients }) ?? 1) - 1;
    const mspIds = [...new Set(setup.peers.map(({ mspId }) => mspId))];
    const text = readText('The policy', settings.policy);
    const policy = text === undefined ? setup.policy : resolvePolicy(parsePolicy(text), mspIds);
    const gateway = setup.peers.find(({ id }) => id === setup.gateways?.[client]);
    const simulation = simulatedNetwork(setup, monotonicScheduler, setup.seed);
    const ledger = new SimulatedLedger(monotonicScheduler, setup.ledger);
    if (this.#closed) {
      // It was stopped while its file was being read, and the file's faults have timers.
      simulation.close();
    }
    return {
      simulation,
      policy,
      peers: simulation.peers,
      transport: this.#gauges.measure(committing(simulation.transportFor(client), ledger)),
      channelRate: ledger.watch(),
      mspId: gateway?.mspId ?? (mspIds[client % mspIds.length] as string),
      roundTripMs: (position) => 2 * setup.delayMs(client, position),
      propose: () => undefined,
      resultOf: () => undefined,
    };
  }
}

/** Each request, from whichever node, is a transaction on the simulated ledger, where strategies read the load. */
function committing(transport: Transport, ledger: SimulatedLedger): Transport {
  const committed = new WeakSet<object>();
  return (peer, request) => {
    if (!committed.has(request)) {
      committed.add(request);
      ledger.commit();
    }
    return transport(peer, request);
  };
}
