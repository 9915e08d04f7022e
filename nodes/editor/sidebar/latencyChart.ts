import type { LiveSeries } from '../../contract/routes';
import { html, svg } from '../elements';
import { formatMs } from '../format';

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
const COLORS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9'];

const WIDTH = 300;
const HEIGHT = 140;
const PLOT = { left: 30, right: WIDTH - 4, top: 8, bottom: HEIGHT - 18 };
const LEGEND_SECONDS = 10;

/** One line for each source: its mean latency in each second of the last minute. A cross marks a second with failures. */
export function latencyChart(unsorted: readonly LiveSeries[]): HTMLElement {
  // In order of name, so that a source keeps its colour from one redraw to the next.
  const series = unsorted
    .toSorted((a, b) => a.source.localeCompare(b.source))
    .map((line, index) => ({ ...line, color: COLORS[index % COLORS.length] ?? 'currentColor' }));
  const seconds = Math.max(...series.map(({ meanMs }) => meanMs.length));
  const ticks = ticksUpTo(Math.max(1, ...series.flatMap(({ meanMs }) => meanMs.map((ms) => ms ?? 0))));
  const x = (second: number): number => PLOT.left + ((PLOT.right - PLOT.left) * second) / Math.max(1, seconds - 1);
  const y = (ms: number): number => PLOT.bottom - ((PLOT.bottom - PLOT.top) * ms) / Math.max(...ticks);

  /** A second without a success leaves a gap, and one between two gaps is a dot. */
  function pathOf(values: LiveSeries['meanMs']): string {
    const steps = values.map((ms, second) => {
      if (ms === null) return '';
      const point = `${x(second).toFixed(1)},${y(ms).toFixed(1)}`;
      return typeof values[second - 1] === 'number' ? `L${point}` : `M${point}h0`;
    });
    return steps.join('');
  }

  const chart = svg(
    'svg',
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: 'img', 'aria-label': 'Mean latency over the last minute' },
    ...ticks.flatMap((ms) => [
      svg('line', { x1: PLOT.left, x2: PLOT.right, y1: y(ms), y2: y(ms) }),
      svg('text', { x: PLOT.left - 4, y: y(ms) + 3, 'text-anchor': 'end' }, ms < 1000 ? String(ms) : `${ms / 1000}k`),
    ]),
    svg('text', { x: PLOT.left, y: HEIGHT - 4 }, `${seconds} s ago`),
    svg('text', { x: (PLOT.left + PLOT.right) / 2, y: HEIGHT - 4, 'text-anchor': 'middle' }, 'mean latency, ms'),
    svg('text', { x: PLOT.right, y: HEIGHT - 4, 'text-anchor': 'end' }, 'now'),
    ...series.map(({ meanMs, color }) => svg('path', { d: pathOf(meanMs), stroke: color })),
    ...series.flatMap(({ failed = [], color }, index) =>
      failed.flatMap((count, second) =>
        count > 0
          ? svg(
              'text',
              { class: 'rx-endorse-cross', x: x(second), y: PLOT.top + 3 + 7 * index, style: `fill: ${color}` },
              '×',
            )
          : [],
      ),
    ),
  );
  const legend = series.map(({ source, meanMs, failed = [], color }) =>
    html(
      'li',
      { style: `--color: ${color}`, title: `Mean of the last ${LEGEND_SECONDS} points` },
      html('span', {}, source),
      html(
        'b',
        {},
        recentMean(meanMs) === null && failed.slice(-LEGEND_SECONDS).some(Boolean)
          ? 'failing'
          : formatMs(recentMean(meanMs)),
      ),
    ),
  );
  return html('figure', { class: 'rx-endorse-chart' }, html('ul', {}, ...legend), chart);
}

/** Round steps from 0 to at least `highest`: five at most. */
function ticksUpTo(highest: number): number[] {
  const magnitude = 10 ** Math.floor(Math.log10(highest / 5));
  const step = magnitude * ([1, 2, 5].find((multiple) => multiple * magnitude * 5 >= highest) ?? 10);
  return Array.from({ length: Math.ceil(highest / step) + 1 }, (_, index) => Number((index * step).toPrecision(3)));
}

function recentMean(values: LiveSeries['meanMs']): number | null {
  const recent = values.slice(-LEGEND_SECONDS).filter((ms) => ms !== null);
  return recent.length > 0 ? recent.reduce((sum, ms) => sum + ms) / recent.length : null;
}
