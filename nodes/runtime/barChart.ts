import type { Node, NodeAPI, NodeDef } from 'node-red';
import type { ShareBar } from '../contract/messages';
import type { Message } from './inbox';

/** The dashboard reads a name with full stops as a path. This looks the same, and is read as a name. */
const ONE_DOT_LEADER = '\u2024';

/**
 * Shares for a bar chart of @flowfuse/node-red-dashboard as it comes, which takes the time for x, the names of its bars
 * from `topic` and their heights from `payload`. So this is one group of bars, in place of the last.
 */
export function forDefaultChart(bars: readonly ShareBar[]): Message {
  const hasSeveralSeries = new Set(bars.map(({ series }) => series)).size > 1;
  const nameOf = ({ series, x }: ShareBar): string =>
    (hasSeveralSeries ? `${series}: ${x}` : x).replaceAll('.', ONE_DOT_LEADER);
  return {
    topic: bars.map(nameOf),
    payload: Object.fromEntries(bars.map((bar) => [nameOf(bar), bar.y])),
    action: 'replace',
    ui_update: { chartOptions: { xAxis: { axisLabel: { show: false } }, legend: { type: 'scroll', top: 30 } } },
  };
}

/** Whether an output is wired to such a chart, which can show nothing of a list. */
export function feedsDefaultChart(RED: NodeAPI, node: Node, output: number): boolean {
  const targets = (node as Node & { wires: string[][] }).wires[output] ?? [];
  let found = false;
  RED.nodes.eachNode((definition) => {
    const { id, type, yAxisPropertyType } = definition as NodeDef & { yAxisPropertyType?: string };
    found ||= type === 'ui-chart' && yAxisPropertyType === 'msg' && targets.includes(id);
  });
  return found;
}
