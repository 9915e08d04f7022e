import type { NodeStatus } from 'node-red';
import { auditTime, Subject } from 'rxjs';
import type { Problem, Reason } from '../contract/messages';
import type { Host } from './define';
import { isProblem, toNodeError } from './nodeError';

/** Every status goes to every open editor, so a busy node must not send one for each message. */
const STATUS_INTERVAL_MS = 500;
const WEIGHT_OF_LATEST = 0.1;

const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });

/** Returns a function to call on each change. The status follows soon after, and an idle node holds no timer. */
export function throttledStatus({ node, scope }: Host<unknown>, current: () => NodeStatus): () => void {
  const changes$ = new Subject<void>();
  scope.add(changes$.pipe(auditTime(STATUS_INTERVAL_MS)).subscribe(() => node.status(current())));
  return () => changes$.next();
}

/** The status of a node whose network cannot be used. */
export function unusable(reason: Reason): NodeStatus {
  return { fill: 'red', shape: 'ring', text: reason === 'misconfigured' ? 'bad network' : 'not connected' };
}

/** Shows whether the network can be used, once that is known. */
export function showReadiness({ node, scope }: Host<unknown>, readiness: Promise<object>): void {
  void readiness.then((value) => {
    if (scope.closed) {
      return;
    }
    node.status(isProblem(value) ? unusable(value.reason) : { fill: 'green', shape: 'dot', text: 'ready' });
  });
}

export function movingAverage(average: number | undefined, latest: number): number {
  return average === undefined ? latest : average + WEIGHT_OF_LATEST * (latest - average);
}

/** Coarser than the editor's figures, since a status has fewer than 20 characters. */
export function compactMs(ms: number): string {
  const [value, unit] = ms < 999.5 ? [ms, 'ms'] : [ms / 1000, 's'];
  return `${value.toFixed(value < 9.95 ? 1 : 0)} ${unit}`;
}

export function compactCount(count: number): string {
  return compact.format(count < 1000 ? count : Number(count.toPrecision(1)));
}

interface Tracked {
  readonly ok: boolean;
  readonly latencyMs: number;
  readonly error?: Pick<Problem, 'reason'>;
}

/** Shows a node's recent latency and how many of its requests are pending, or why the last one failed. */
export class LatencyStatus {
  #latencyMs: number | undefined;
  #pending = 0;
  #failure: Reason | undefined;
  readonly #changed: () => void;

  constructor(host: Host<unknown>) {
    this.#changed = throttledStatus(host, () => {
      if (this.#failure) {
        const reason = this.#failure;
        return reason === 'misconfigured' ? unusable(reason) : { fill: 'red', shape: 'ring', text: reason };
      }
      const latency = this.#latencyMs === undefined ? '' : `${compactMs(this.#latencyMs)}, `;
      const text = `${latency}${compactCount(this.#pending)} pending`;
      return { fill: 'green', shape: 'dot', text };
    });
  }

  async track<R extends Tracked>(work: Promise<R>): Promise<R> {
    this.#pending++;
    this.#changed();
    try {
      const result = await work;
      this.#failure = result.ok ? undefined : (result.error?.reason ?? 'unavailable');
      if (result.ok) {
        this.#latencyMs = movingAverage(this.#latencyMs, result.latencyMs);
      }
      return result;
    } catch (cause) {
      this.#failure = toNodeError(cause, 'invalid').code;
      throw cause;
    } finally {
      this.#pending--;
      this.#changed();
    }
  }
}
