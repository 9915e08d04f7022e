import { Observable, type Observer, type SchedulerLike, Subscription } from 'rxjs';
import type { Peer } from '../core/peer';
import type { EndorsementRequest } from '../core/request';
import { seededRandom } from '../core/seededRandom';
import type { Reply, Transport } from '../core/transport';
import type { Ailment } from './condition';
import type { NetworkSetup } from './setup';
import { SimulatedPeer } from './simulatedPeer';
import { STREAM } from './streams';
import { SimulatedCall } from './simulatedCall';
import { type Workload, workloadSource } from './workload';

/** Simulated peers and the links to them, on any scheduler. */
export class Engine {
  readonly peers: readonly Peer[];
  readonly servers: readonly SimulatedPeer[];
  readonly nextWorkload: (client: number) => Workload;
  readonly #positions: ReadonlyMap<string, number>;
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
    const drawn = new WeakMap<EndorsementRequest, Workload>();
    return (peer, request) => {
      const workload = drawn.get(request) ?? this.nextWorkload(client);
      drawn.set(request, workload);
      return new Observable((subscriber) => this.send(peer, workload, subscriber));
    };
  }

  /** Only for `replicate`. */
  call(peer: Peer, workload: Workload): Observable<Reply<string>> {
    return new CallObservable(this, peer, workload);
  }

  send(peer: Peer, workload: Workload, observer: Observer<Reply<string>>): SimulatedCall {
    const position = this.#positionOf(peer.id);
    const server = this.servers[position] as SimulatedPeer;
    const outboundMs = this.#tripMs(position, workload, 0);
    const call = new SimulatedCall(
      server,
      observer,
      this.scheduler,
      this.scheduler.now() + outboundMs,
      workload.computationMs[position] as number,
      this.#tripMs(position, workload, 1),
    );
    server.expect(call);
    call.depart(outboundMs);
    return call;
  }

  /** When the client would have the reply, if it called `peer` now. No real client can know this. */
  foresee(peer: Peer, workload: Workload): number {
    const position = this.#positionOf(peer.id);
    const arrivesAt = this.scheduler.now() + this.#tripMs(position, workload, 0);
    const leavesAt = this.serverOf(peer.id).foresee(arrivesAt, workload.computationMs[position] as number);
    return leavesAt + this.#tripMs(position, workload, 1);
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

  #tripMs(position: number, { client, jitterMs }: Workload, way: 0 | 1): number {
    return this.setup.delayMs(client, position) + (jitterMs.length > 0 ? (jitterMs[2 * position + way] as number) : 0);
  }
}

/** `replicate` guards against a second result itself, and a `Subscriber` would cost more than the rest of the call. */
class CallObservable extends Observable<Reply<string>> {
  constructor(
    private readonly engine: Engine,
    private readonly peer: Peer,
    private readonly workload: Workload,
  ) {
    super();
  }

  override subscribe(observer: unknown): Subscription {
    return this.engine.send(this.peer, this.workload, observer as Observer<Reply<string>>) as unknown as Subscription;
  }
}
