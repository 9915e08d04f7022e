import { defer, tap } from 'rxjs';
import { monotonicScheduler, type Peer, type Transport } from '../../lib/index';
import type { LivePeer } from '../contract/routes';
import { movingAverage } from '../runtime/status';

/** Each peer's pending calls and recent delay, whichever nodes make the calls. */
export class Gauges {
  readonly #gauges = new Map<string, { pending: number; latencyMs?: number }>();

  /** Measures at the transport, so that a call abandoned by a redeployed node stops counting as pending. */
  measure(transport: Transport): Transport {
    return (peer, request) =>
      defer(() => {
        const gauge = this.#gauges.get(peer.id) ?? { pending: 0 };
        const sentAt = monotonicScheduler.now();
        this.#gauges.set(peer.id, gauge);
        gauge.pending++;
        return transport(peer, request).pipe(
          tap({
            next: () => (gauge.latencyMs = movingAverage(gauge.latencyMs, monotonicScheduler.now() - sentAt)),
            finalize: () => gauge.pending--,
          }),
        );
      });
  }

  read({ id }: Peer): Pick<LivePeer, 'pending' | 'latencyMs'> {
    const gauge = this.#gauges.get(id);
    return { pending: gauge?.pending ?? 0, latencyMs: gauge?.latencyMs ?? null };
  }
}
