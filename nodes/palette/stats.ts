import { interval, Subscription } from 'rxjs';
import { monotonicScheduler } from '../../lib/index';
import { type LatencySample, LatencyWindow } from '../../lib/sim/index';
import type { Endorsement, ShareBar, StatsData } from '../contract/messages';
import type { StatsSettings } from '../contract/settings';
import type { Start } from '../runtime/define';
import type { Message } from '../runtime/inbox';
import { NodeError } from '../runtime/nodeError';
import { compactCount, compactMs } from '../runtime/status';
import { DURATION, isRecord, readChoice, readNumber, readText } from '../runtime/values';

const GROUPINGS = ['source', 'strategy', 'topic', 'none'] as const;
const METRICS = ['meanMs', 'p50Ms', 'p95Ms', 'p99Ms', 'perSecond', 'requestsPerTransaction'] as const;
const MAX_SERIES = 100;

export const statsNode: Start<StatsSettings> = ({ node, settings, scope }) => {
  const windowMs = readNumber('The window', settings.windowMs, DURATION) ?? 10_000;
  const intervalMs = readNumber('The interval', settings.intervalMs, DURATION) ?? 1000;
  const groupBy = readChoice('The grouping', settings.groupBy, GROUPINGS) ?? 'source';
  const metric = readChoice('The metric', settings.metric, METRICS) ?? 'meanMs';
  const windows = new Map<string, LatencyWindow>();
  let reporting = Subscription.EMPTY;

  function reset(): void {
    windows.clear();
    reporting.unsubscribe();
    node.status({});
  }

  function report(): void {
    const now = monotonicScheduler.now();
    const all = [...windows].map(([topic, window]) => ({ topic, payload: window.summary(now) satisfies StatsData }));
    all.filter(({ payload }) => payload.count === 0).forEach(({ topic }) => windows.delete(topic));
    const summaries = all.filter(({ payload }) => payload.count > 0).sort((a, b) => a.topic.localeCompare(b.topic));
    if (summaries.length === 0) {
      reset();
      return;
    }
    const points = summaries.map(({ topic, payload }) => ({ topic, payload: payload[metric] }));
    const bars = summaries.flatMap(({ topic, payload }) =>
      payload.shares.map(({ peer, share }): ShareBar => ({ series: topic, x: peer, y: share })),
    );
    node.status({ fill: 'green', shape: 'dot', text: headline(summaries.map(({ payload }) => payload)) });
    node.send([summaries, points.filter(({ payload }) => payload !== null), { payload: bars }]);
  }

  function windowOf(msg: Message, endorsement: Endorsement): LatencyWindow {
    const labels = { source: endorsement.source, strategy: endorsement.strategy, topic: msg.topic, none: undefined };
    const series = readText(`The ${groupBy}`, labels[groupBy]) ?? 'all';
    const window = windows.get(series) ?? new LatencyWindow(windowMs);
    if (!windows.has(series) && windows.size >= MAX_SERIES) {
      throw new NodeError('busy', `Too many series: the limit is ${MAX_SERIES}`);
    }
    windows.set(series, window);
    return window;
  }

  return {
    input(msg) {
      if (msg.reset !== undefined) {
        reset();
        return;
      }
      const sample = toSample(msg.endorsement);
      windowOf(msg, msg.endorsement as Endorsement).add(sample, monotonicScheduler.now());
      if (reporting.closed) {
        reporting = interval(intervalMs).subscribe(report);
        scope.add(reporting);
      }
    },
  };
};

function toSample(endorsement: unknown): LatencySample {
  if (!isRecord(endorsement) || !Number.isFinite(endorsement.latencyMs)) {
    throw new TypeError('msg.endorsement is missing: wire this node to an endorse, quorum or transaction node');
  }
  const { ok, latencyMs, asked, endorsers } = endorsement;
  return {
    ok: ok !== false,
    latencyMs: latencyMs as number,
    asked: readNumber('msg.endorsement.asked', asked) ?? 0,
    endorsers: Array.isArray(endorsers) ? endorsers.filter(isRecord).map(({ peer }) => String(peer)) : [],
  };
}

/** Two series fit side by side, which is what a race needs. */
function headline(summaries: readonly StatsData[]): string {
  if (summaries.length > 2) {
    return `${compactCount(summaries.length)} series`;
  }
  return summaries.map(({ meanMs }) => (meanMs === null ? 'failed' : compactMs(meanMs))).join(' vs ');
}
