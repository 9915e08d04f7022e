import { groupBy } from '../../policy/groupBy';
import type { Scenario } from '../../sim/scenario/scenario';
import { setupOf } from '../../sim/scenario/setupOf';
import { cellsOf } from '../../sim/sweep/cells';
import { exact, measured } from '../format';
import { type Content, markup } from '../page/markup';
import { numberColumns, table } from '../page/table';
import { extent } from '../plots/scales';
import { sample } from './cells';

const MOST_ROWS = 64;

/** Where the clients stand and whose they are, as in the sweep's first cell. */
export function clients(scenario: Scenario): Content {
  const setup = setupOf(cellsOf(scenario)[0]?.scenario ?? scenario);
  const { peers, delayMs, homeMustEndorse, clientSites = [], gateways = [] } = setup;
  const alike = groupBy([...gateways.keys()], (client) => JSON.stringify([clientSites[client], gateways[client]]));
  const { shown, note } = sample([...alike.values()], MOST_ROWS, 'kinds of client');
  const columns = [
    ...['Site', 'Organisation', 'Gateway peer'].map((title) => ({ title })),
    ...numberColumns('Clients', 'Round trip to the gateway (ms)'),
  ];
  const rows = shown.map((members) => {
    const [first] = members;
    const gateway = peers.findIndex(({ id }) => id === gateways[first]);
    const roundTrips = extent(members.map((client) => 2 * delayMs(client, gateway)));
    return [
      ...[clientSites[first] ?? measured(null), peers[gateway]?.mspId, gateways[first]],
      ...[exact(members.length), [...new Set(roundTrips.map(measured))].join(' to ')],
    ];
  });
  return [
    markup`<p>The <code>gateway</code> strategy starts at a client’s gateway peer.${homeMustEndorse && ' With every strategy, a peer of the client’s own organisation endorses each transaction.'}</p>`,
    note,
    table('Clients', columns, rows),
  ];
}
