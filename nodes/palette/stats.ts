import type { NodeAPI, NodeDef } from 'node-red';
import { interval, Subscription } from 'rxjs';
import { defaultStrategyName, monotonicScheduler } from '../../lib/index';
import { type LatencySample, LatencyWindow } from '../../lib/sim/index';
import type { Endorsement, ShareBar, StatsData } from '../contract/messages';
import type { StatsSettings } from '../contract/settings';
import { feedsDefaultChart, forDefaultChart } from '../runtime/barChart';
import type { Start } from '../runtime/define';
import type { Message } from '../runtime/inbox';
import { NodeError } from '../runtime/nodeError';
import { compactCount, compactMs, failedShare } from '../runtime/status';
import { isRecord, readChoice, readNumber, readText } from '../runtime/values';

const GROUPINGS = ['source', 'strategy', 'topic', 'none'] as const;
const METRICS = ['meanMs', 'p50Ms', 'p95Ms', 'p99Ms', 'perSecond', 'requestsPerTransaction'] as const;
const BAR_OUTPUT = 2;
const MAX_SERIES = 100;
const MAX_SERIES_IN_STATUS = 3;
const MAX_LABEL_LENGTH = 14;

export const statsNode: Start<StatsSettings> = ({ RED, node, settings, scope }) => {
  const { windowMs = 10_000, intervalMs = 1000 } = settings;
  const groupBy = readChoice('The grouping', settings.groupBy, GROUPINGS) ?? 'source';
  const metric = readChoice('The metric', settings.metric, METRICS) ?? 'meanMs';
  const barShape = readChoice('The shape of bars', settings.bars, ['auto', 'list', 'named']) ?? 'auto';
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
    const isAllFailing = summaries.some(({ payload }) => payload.failed === payload.count);
    const fill = isAllFailing ? 'red' : summaries.some(({ payload }) => payload.failed > 0) ? 'yellow' : 'green';
    node.status({ fill, shape: 'dot', text: headline(summaries, labelsAsDrawn(RED, node.z)) });
    const isNamed = barShape === 'auto' ? feedsDefaultChart(RED, node, BAR_OUTPUT) : barShape === 'named';
    node.send([
      summaries,
      points.filter(({ payload }) => payload !== null),
      isNamed ? forDefaultChart(bars) : { payload: bars },
    ]);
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

interface Summary {
  readonly topic: string;
  readonly payload: StatsData;
}

function headline(summaries: readonly Summary[], order: readonly string[]): string {
  if (summaries.length > MAX_SERIES_IN_STATUS) {
    const failing = summaries.filter(({ payload }) => payload.failed > 0).length;
    return `${compactCount(summaries.length)} series${failing > 0 ? `, ${failing} with failures` : ''}`;
  }
  const place = ({ topic }: Summary): number => (order.includes(topic) ? order.indexOf(topic) : order.length);
  return summaries
    .toSorted((a, b) => place(a) - place(b))
    .map(({ topic, payload: { meanMs, failed, count } }) => {
      const label = topic.length > MAX_LABEL_LENGTH ? `${topic.slice(0, MAX_LABEL_LENGTH - 1)}…` : topic;
      return `${label} ${meanMs === null ? 'failed' : compactMs(meanMs)}${failed > 0 && meanMs !== null ? ` (${failedShare(failed, count)})` : ''}`;
    })
    .join(', ');
}

/** The names and strategies of the nodes on a tab, from top to bottom: the order in which their wires arrive. */
function labelsAsDrawn(RED: NodeAPI, tab: string): string[] {
  const drawn: { y: number; labels: string[] }[] = [];
  RED.nodes.eachNode((definition) => {
    const { type, z, y = 0, name, strategy = '' } = definition as NodeDef & { y?: number; strategy?: string };
    if (z === tab && type.startsWith('rx-endorse-')) {
      const unnamed = { 'rx-endorse-pending': 'drawn', 'rx-endorse-endorse': defaultStrategyName }[type] ?? '';
      drawn.push({ y, labels: [name, strategy || unnamed] });
    }
  });
  return drawn.sort((a, b) => a.y - b.y).flatMap(({ labels }) => labels);
}
