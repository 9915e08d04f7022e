import { Observable, type SchedulerLike, Subscription } from 'rxjs';
import type { Peer } from '../operators/peer';
import type { EndorsementRequest } from '../operators/request';
import { seededRandom } from '../operators/seededRandom';
import type { Transport } from '../operators/transport';
import type { Ailment } from './condition';
import type { NetworkSetup } from './setup';
import { SimulatedPeer } from './simulatedPeer';
import { STREAM } from './streams';
import { Visit } from './visit';
import { Workload, workloadSource } from './workload';

/** Simulated peers and the links to them, on any scheduler. */
export class Engine {
  readonly peers: readonly Peer[];
  readonly servers: readonly SimulatedPeer[];
  readonly nextWorkload: () => Workload;
  readonly #positions: ReadonlyMap<string, number>;
  readonly #drawn = new WeakMap<EndorsementRequest, Workload>();
  readonly #faultTimers = new Subscription();

  constructor(
    private readonly setup: NetworkSetup,
    private readonly scheduler: SchedulerLike,
    seed: number,
  ) {
    this.peers = setup.peers.map(({ id, mspId, role }) => (role ? { id, mspId, role } : { id, mspId }));
    this.servers = setup.peers.map(
      (peer, at) => new SimulatedPeer(peer, scheduler, seededRandom(seed, STREAM.background, at)),
    );
    this.nextWorkload = workloadSource(setup, seed);
    this.#positions = new Map(setup.peers.map(({ id }, position) => [id, position]));

    for (const fault of setup.faults) {
      const server = this.serverOf(fault.peer);
      const begin = (): void => this.afflict(fault.peer, fault);
      const end = (): void => {
        server.ailments = server.ailments.filter((ailment) => ailment !== fault);
      };
      if (fault.fromMs > 0) {
        this.#faultTimers.add(scheduler.schedule(begin, fault.fromMs));
      } else {
        begin();
      }
      if (fault.toMs !== undefined) {
        this.#faultTimers.add(scheduler.schedule(end, fault.toMs));
      }
    }
  }

  transportFor(client: number): Transport<unknown, string> {
    return (peer, request) =>
      new Observable((subscriber) => {
        const position = this.#positionOf(peer.id);
        const server = this.servers[position] as SimulatedPeer;
        const workload = this.#workloadOf(request);
        const outboundMs = this.#tripMs(client, position, workload, 0);
        const visit = new Visit(
          server,
          subscriber,
          this.scheduler,
          this.scheduler.now() + outboundMs,
          workload.computationMs[position] as number,
          this.#tripMs(client, position, workload, 1),
        );
        server.expect(visit);
        visit.depart(outboundMs);
        return visit;
      });
  }

  /** When `client` would have the reply, if it sent `request` to `peer` now. No real client can know this. */
  foresee(client: number, peer: Peer, request: EndorsementRequest): number {
    const position = this.#positionOf(peer.id);
    const workload = this.#workloadOf(request);
    const arrivesAt = this.scheduler.now() + this.#tripMs(client, position, workload, 0);
    const leavesAt = this.serverOf(peer.id).foresee(arrivesAt, workload.computationMs[position] as number);
    return leavesAt + this.#tripMs(client, position, workload, 1);
  }

  afflict(peerId: string, ailment: Ailment): void {
    const server = this.serverOf(peerId);
    server.ailments = [...server.ailments, ailment];
  }

  serverOf(peerId: string): SimulatedPeer {
    return this.servers[this.#positionOf(peerId)] as SimulatedPeer;
  }

  close(): void {
    this.#faultTimers.unsubscribe();
  }

  #positionOf(peerId: string): number {
    const position = this.#positions.get(peerId);
    if (position === undefined) {
      throw new RangeError(`The simulated network has no peer ${JSON.stringify(peerId)}`);
    }
    return position;
  }

  #tripMs(client: number, position: number, { jitterMs }: Workload, way: 0 | 1): number {
    return this.setup.delayMs(client, position) + (jitterMs.length > 0 ? (jitterMs[2 * position + way] as number) : 0);
  }

  #workloadOf(request: EndorsementRequest): Workload {
    if (request.payload instanceof Workload) {
      return request.payload;
    }
    const workload = this.#drawn.get(request) ?? this.nextWorkload();
    this.#drawn.set(request, workload);
    return workload;
  }
}
