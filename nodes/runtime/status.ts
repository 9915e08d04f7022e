import type { NodeStatus } from 'node-red';
import { auditTime, Subject } from 'rxjs';
import type { Host } from './define';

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

/** Never 0% or 100% unless that is exact. */
export function failedShare(failed: number, count: number): string {
  return `${failed === count ? 100 : Math.min(99, Math.max(1, Math.round((100 * failed) / count)))}% failed`;
}
