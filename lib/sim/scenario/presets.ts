import { highwinds } from '../topology/highwinds';
import type { Geography } from './geography';
import { placeOnGraph } from './topologyNetwork';

const s3 = {
  clients: ['Rio De Janeiro', 'Los Angeles', 'Dallas', 'Toronto', 'New York', 'Miami', 'Paris', 'Frankfurt'],
  peers: ['Sao Paulo', 'San Jose/San Francisco', 'Phoenix', 'Chicago', 'Ashburn', 'Atlanta', 'London', 'Amsterdam'],
  groups: { centred: [1, 2, 3, 4, 5], far: [0, 6, 7] },
};

/** The paper's three networks, for any number of clients and peers. */
export const presets = new Map<string, Geography>([
  ['s1', { place: (peers) => ({ delaysMs: [peers.map(() => 0)], siteNames: [], preset: true, byPosition: false }) }],
  [
    's2',
    {
      place: (peers) => ({
        delaysMs: [peers.map((_, index) => index + 1.5)],
        siteNames: [],
        preset: true,
        byPosition: true,
      }),
    },
  ],
  [
    's3',
    {
      place: (peers) => {
        const sites = peers.map((_, index) => s3.peers[index % s3.peers.length] as string);
        return { ...placeOnGraph(highwinds, s3.clients, sites), siteGroups: s3.groups, preset: true, byPosition: true };
      },
    },
  ],
]);
