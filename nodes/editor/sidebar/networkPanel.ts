import type { LiveHandover, LiveNetwork, LivePeer, LiveSeries } from '../../contract/routes';
import { html, note, table, type Tone } from '../elements';
import { formatMs } from '../format';
import { latencyChart } from './latencyChart';

const TONES = new Map<string, Tone>([
  ['ready', 'good'],
  ['unreachable', 'bad'],
  ['hang', 'bad'],
  ['crash', 'bad'],
]);

export function networkPanel({ name, kind, error, peers, series, handovers = [] }: LiveNetwork): HTMLElement {
  return html(
    'section',
    {},
    html('h3', {}, html('span', {}, name || 'network'), html('small', {}, kind === 'fabric' ? 'Fabric' : 'simulated')),
    error !== undefined && note('bad', error),
    ...handovers.map(handoverNote),
    ...series.map(failureNote),
    series.length > 0 ? latencyChart(series) : error === undefined && note('plain', 'No requests in the last minute.'),
    peers.length > 0 && table(['Peer', 'Latency', 'Pending', 'Share'], peers.map(peerRow)),
  );
}

/** Red while it is the source's latest news, and yellow once a later request has succeeded. */
function failureNote({ source, meanMs, failed = [], lastError }: LiveSeries): HTMLElement | false {
  const count = failed.reduce((sum, each) => sum + each, 0);
  const hasRecovered = meanMs.findLastIndex((ms) => ms !== null) >= failed.findLastIndex(Boolean);
  const why = lastError ? ` The last was ${lastError.reason}: ${lastError.message}` : '';
  return count > 0 && note(hasRecovered ? 'warning' : 'bad', `${source}: ${count} failed in the last minute.${why}`);
}

function handoverNote({ calls, lastAt, message }: LiveHandover): HTMLElement {
  const time = new Date(lastAt).toLocaleString([], { dateStyle: 'short', timeStyle: 'medium' });
  const summary =
    calls === 1 ? '1 call went through the Gateway,' : `${calls} calls went through the Gateway, the last`;
  return note('warning', `${summary} at ${time}: ${message}`);
}

function peerRow({ peer, mspId, state, latencyMs, pending, share }: LivePeer): HTMLTableRowElement {
  const percent = `${Math.round(share * 100)}%`;
  const tone = TONES.get(state) ?? 'warning';
  return html(
    'tr',
    {},
    html(
      'td',
      { class: `rx-endorse-peer rx-endorse-${tone}`, title: `${peer} of ${mspId}: ${state}` },
      html('span', {}, peer),
      html('small', {}, state === 'ready' ? mspId : `${mspId}, ${state}`),
    ),
    html('td', {}, formatMs(latencyMs)),
    html('td', {}, String(pending)),
    html('td', { class: 'rx-endorse-share', style: `--share: ${percent}` }, percent),
  );
}
