import type { SchedulerLike } from 'rxjs';
import type { Peer } from '../core/peer';
import type { Transport } from '../core/transport';
import type { Ailment } from './condition';
import { Engine } from './engine';
import type { NetworkSetup } from './setup';

/** Simulated peers to point `endorse` at. */
export interface SimulatedNetwork {
  readonly peers: readonly Peer[];
  /**
   * The way to the peers from one client, counted from 0. A reply's value is `current`, or `stale` from a lagging
   * peer. Computation times are drawn once for each request object.
   */
  transportFor(client: number): Transport<unknown, string>;
  /**
   * Gives a peer a fault from now on, in place of any it has of that kind. `slow` without a `factor` or `addMs` makes
   * it ten times slower.
   *
   * @throws RangeError if there is no such peer.
   */
  afflict(peerId: string, ailment: Ailment): void;
  /**
   * Gives a peer a fault beside those that it has. Returns the function that ends this one alone. A network from
   * {@link simulatedNetwork} always has it.
   */
  impose?(peerId: string, ailment: Ailment): () => void;
  /** Ends every fault that the peer has now. */
  restore(peerId: string): void;
  /** The faults that the peer has now. */
  ailmentsOf(peerId: string): readonly Ailment[];
  /** Cancels the faults still to come. Calls end when their callers unsubscribe. */
  close(): void;
}

/**
 * Builds the peers of a setup on any scheduler: a `VirtualScheduler`, a `TestScheduler`, or a real-time one.
 * The times of its faults count from now.
 */
export function simulatedNetwork(setup: NetworkSetup, scheduler: SchedulerLike, seed = 1): SimulatedNetwork {
  const engine = new Engine(setup, scheduler, seed);
  return {
    peers: engine.peers,
    transportFor: (client) => engine.transportFor(client),
    afflict(peerId, ailment) {
      const server = engine.serverOf(peerId);
      server.ailments = [...server.ailments.filter(({ kind }) => kind !== ailment.kind), ailment];
    },
    impose(peerId, ailment) {
      const server = engine.serverOf(peerId);
      server.ailments = [...server.ailments, ailment];
      return () => void (server.ailments = server.ailments.filter((each) => each !== ailment));
    },
    restore(peerId) {
      engine.serverOf(peerId).ailments = [];
    },
    ailmentsOf: (peerId) => engine.serverOf(peerId).ailments,
    close: () => engine.close(),
  };
}
