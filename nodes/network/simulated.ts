import type { NodeAPI } from 'node-red';
import { Subject } from 'rxjs';
import {
  formatPolicy,
  minimalSubset,
  monotonicScheduler,
  parsePolicy,
  type Peer,
  type ResolvedPolicy,
  resolvePolicy,
  type Transport,
} from '../../lib/index';
import { SimulatedLedger, type SimulatedNetwork, simulatedNetwork } from '../../lib/sim/index';
import type { Problem } from '../contract/messages';
import type { ConnectionAnswer, LivePeer } from '../contract/routes';
import type { NetworkSettings } from '../contract/settings';
import { COUNT } from '../numbers';
import { type Checked, checked } from '../runtime/checked';
import { nameOf } from '../runtime/endorsement';
import { orThrow } from '../runtime/nodeError';
import { readNumber, readText } from '../runtime/values';
import { Attempt } from './attempt';
import { Gauges } from './gauges';
import type { Endorsers, Network } from './network';
import { simulatedSetup } from './simulatedSetup';

const WORST_FIRST = ['crash', 'hang', 'lag', 'slow'];

interface World extends Endorsers {
  /** In the order in which the user listed them. */
  readonly numbered: readonly Peer[];
  readonly warnings: readonly string[];
  readonly simulation: SimulatedNetwork;
  readonly policy: ResolvedPolicy;
  readonly roundTripMs: (position: number) => number;
}

/** Simulated peers that answer in real time. */
export class Simulated implements Network {
  readonly kind = 'simulated';
  /** Emits when a node has begun or ended a fault. */
  readonly faults$ = new Subject<void>();
  readonly #gauges = new Gauges();
  readonly #world: Attempt<World>;
  #closed = false;

  constructor(
    RED: NodeAPI,
    settings: NetworkSettings,
    report: (message: string) => void,
    warn: (message: string) => void,
  ) {
    this.#world = new Attempt(
      async () => this.#build(RED, checked('rx-endorse-network', settings)),
      'misconfigured',
      report,
    );
    void this.#world.get().then(() => this.#world.value?.warnings.forEach((each) => warn(each)));
  }

  get problem(): string | undefined {
    return this.#world.problem?.message;
  }

  endorsers(): Promise<Endorsers | Problem> {
    return this.#world.get();
  }

  readiness(): Promise<object> {
    return this.endorsers();
  }

  async world(): Promise<Pick<World, 'simulation' | 'numbered'>> {
    return orThrow(await this.#world.get());
  }

  livePeers(): Omit<LivePeer, 'share'>[] {
    const simulation = this.#world.value?.simulation;
    return (simulation?.peers ?? []).map((peer) => {
      const state = WORST_FIRST.find((kind) => simulation?.ailmentsOf(peer.id).some((each) => each.kind === kind));
      const isSilent = state === 'crash' || state === 'hang';
      return {
        ...nameOf(peer),
        ...this.#gauges.read(peer),
        ...(isSilent && { latencyMs: null }),
        state: state ?? 'ready',
      };
    });
  }

  async test(): Promise<ConnectionAnswer> {
    const { simulation, policy, roundTripMs, warnings } = orThrow(await this.#world.get());
    const ok = minimalSubset(policy, simulation.peers) !== undefined;
    return {
      ok,
      peers: simulation.peers.map((peer, at) => ({ ...nameOf(peer), reachable: true, roundTripMs: roundTripMs(at) })),
      policy: formatPolicy(policy),
      ...(warnings.length > 0 && { warnings }),
      error: ok ? undefined : 'These peers cannot meet the policy',
    };
  }

  close(): void {
    this.#closed = true;
    this.#world.value?.simulation.close();
  }

  async #build(RED: NodeAPI, settings: Checked<NetworkSettings>): Promise<World> {
    const { setup, listed, unused = [] } = await simulatedSetup(RED, settings);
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
    const mspId = (gateway?.mspId ?? mspIds[client % mspIds.length]) as string;
    return {
      simulation,
      numbered: listed?.flatMap((name) => simulation.peers.filter(({ id }) => id === name)) ?? simulation.peers,
      warnings:
        unused.length > 0
          ? [`The flow makes the requests, so these keys of the scenario are not used: ${unused.join(', ')}`]
          : [],
      policy,
      peers: simulation.peers,
      transport: this.#gauges.measure(committing(simulation.transportFor(client), ledger)),
      channelRate: ledger.watch(),
      mspId,
      home: setup.homeMustEndorse ? { mspId, excusedBy: ({ kind }) => kind !== 'rejected' } : undefined,
      overheadMs: setup.overheadMs,
      callCostMs: setup.callCostMs,
      timeoutMs: setup.timeoutMs,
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
