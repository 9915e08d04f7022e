import type { NetworkMap } from '../../sim/scenario/geography';
import type { ScenarioSetup } from '../../sim/scenario/setupOf';
import { highwinds } from '../../sim/topology/highwinds';
import { isLocated } from '../../sim/topology/shortestPaths';
import type { Figure } from '../plots/figure';
import { mapPlot, type Site } from '../plots/mapPlot';
import { nthSeries, type Series } from '../plots/series';

const PEER: Series = { ...nthSeries(5, 'Peer'), symbol: 'square' };
const CLIENT: Series = nthSeries(0, 'Client');
/** More groups than this have no colours left to tell them apart. */
const MOST_GROUPS = 4;

/** Where a setup's clients, by group, and its peers stand. */
export function networkMap(setup: ScenarioSetup, map: NetworkMap, caption: string): Figure {
  const groups = Object.entries(setup.clientGroups)
    .slice(0, MOST_GROUPS)
    .map(([name, clients], index) => ({
      series: { ...nthSeries(index + 1, `Client (${name})`), symbol: CLIENT.symbol },
      ids: new Set(clients.map((client) => map.clients[client % map.clients.length])),
    }));
  const ungrouped = map.clients.slice(0, setup.clients).filter((id) => !groups.some(({ ids }) => ids.has(id)));
  const kinds = [{ series: PEER, ids: new Set(map.peers) }, ...groups, { series: CLIENT, ids: new Set(ungrouped) }];

  const sites = new Map(
    map.graph.nodes.filter(isLocated).map(({ id, label = id, latitude, longitude }): [string, Site] => {
      const hosts = kinds.filter(({ ids }) => ids.has(id)).map(({ series }) => series);
      return [id, { label, latitude, longitude, hosts }];
    }),
  );
  const links = map.graph.links.flatMap((ids) => {
    const [from, to] = ids.map((id) => sites.get(id));
    return from && to ? [[from, to] as const] : [];
  });
  return {
    legend: kinds.filter(({ ids }) => ids.size > 0).map(({ series }) => series),
    panels: [{ title: '', drawing: mapPlot([...sites.values()], links) }],
    columns: 1,
    caption: `${caption} ${map.graph === highwinds ? 'Highwinds backbone: Internet Topology Zoo (CC BY 4.0). ' : ''}Coastlines: Natural Earth.`,
  };
}
