import { formatPolicy } from '../../policy/parse/formatPolicy';
import type { Scenario } from '../../sim/scenario/scenario';
import { type ScenarioSetup, setupOf } from '../../sim/scenario/setupOf';
import type { Fault } from '../../sim/setup';
import { cellsOf, describeParameters } from '../../sim/sweep/cells';
import { counted, exact, measured, percent } from '../format';
import { type Content, markup } from '../page/markup';
import { facts } from '../page/page';
import { numberColumns, table } from '../page/table';
import { networkMap } from '../parts/networkMap';
import { figureHtml } from '../plots/figure';
import { extent } from '../plots/scales';
import { sample } from './cells';

const MOST_ROWS = 64;

/** What was simulated, as in the sweep's first cell. */
export function network(scenario: Scenario): Content {
  const [cell = { parameters: {}, scenario }, ...others] = cellsOf(scenario);
  const setup = setupOf(cell.scenario);
  return [
    others.length > 0 && markup`<p>As in the sweep’s first cell: ${describeParameters(cell.parameters)}.</p>`,
    overview(cell.scenario, setup),
    setup.map && figureHtml(networkMap(setup, setup.map, 'Delays follow the shortest path along the links.')),
    peersTable(setup),
    setup.faults.length > 0 && faultsTable(setup.faults),
  ];
}

function overview({ policy, computation }: Scenario, setup: ScenarioSetup): Content {
  const { peers, clients, arrivals, load, transactions, warmUp } = setup;
  const organizations = new Set(peers.map(({ mspId }) => mspId)).size;
  const wave = arrivals.squareWave;
  const bursts = wave ? `, in the first ${percent(wave.duty)} of every ${exact(wave.periodMs)} ms` : '';
  const shape = computation.samples === undefined ? (computation.distribution ?? 'exponential') : 'measured samples';
  return facts([
    [
      'Size',
      `${counted(clients, 'client')}, and ${counted(peers.length, 'peer')} of ${counted(organizations, 'organisation')}`,
    ],
    ['Policy', markup`<code>${typeof policy === 'string' ? policy : formatPolicy(setup.policy)}</code>`],
    [
      'Traffic',
      `${Number((1000 * arrivals.perMs).toPrecision(4))} transactions per second (load ${Number(load.toPrecision(4))})${bursts}`,
    ],
    [
      'Computation',
      `${shape}${computation.cv === undefined ? '' : `, Cv ${exact(computation.cv)}`}, unless a peer has its own`,
    ],
    ['Each run', `${counted(transactions, 'transaction')}, the first ${percent(warmUp)} as warm-up`],
  ]);
}

function peersTable({ peers, clients, delayMs, map }: ScenarioSetup): Content {
  const { shown, note } = sample([...peers.entries()], MOST_ROWS, 'peers');
  const sites = new Map(map?.graph.nodes.map(({ id, label = id }) => [id, label]));
  const columns = [
    ...['Peer', 'Organisation', ...(map ? ['Site'] : [])].map((title) => ({ title })),
    ...numberColumns('Round trip from clients (ms)', 'Mean computation (ms)', 'Cores', 'Background load'),
  ];
  const rows = shown.map(([index, { id, mspId, meanMs, cores, backgroundPerMs }]) => {
    const roundTrips = extent(Array.from({ length: clients }, (_, client) => 2 * delayMs(client, index)));
    return [
      ...[id, mspId, ...(map ? [sites.get(map.peers[index] ?? '')] : [])],
      [...new Set(roundTrips.map(measured))].join(' to '),
      ...[measured(meanMs), cores, percent((backgroundPerMs * meanMs) / cores)],
    ];
  });
  return [note, table('Peers', columns, rows)];
}

function faultsTable(faults: readonly Fault[]): Content {
  const { shown, note } = sample(faults, MOST_ROWS, 'faults');
  const columns = [{ title: 'Peer' }, { title: 'Fault' }, ...numberColumns('From (ms)', 'Until (ms)')];
  const rows = shown.map(({ peer, kind, fromMs, toMs, factor, addMs }) => [
    peer,
    [kind, factor !== undefined && ` ×${exact(factor)}`, addMs !== undefined && ` +${exact(addMs)} ms`],
    exact(fromMs),
    toMs === undefined ? 'the end' : exact(toMs),
  ]);
  return [markup`<h3>Faults</h3>`, note, table('Faults', columns, rows)];
}
