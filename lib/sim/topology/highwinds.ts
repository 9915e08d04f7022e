import type { Graph } from './graph';

// The cities, coordinates and links come from the Internet Topology Zoo (University of Adelaide, CC BY 4.0): S. Knight,
// H. X. Nguyen, N. Falkner, R. Bowden and M. Roughan, IEEE JSAC 29(9), 2011. Parallel links are merged.
const cities: readonly (readonly [label: string, latitude: number, longitude: number, linkedTo: number[]])[] = [
  ['Rio De Janeiro', -22.90278, -43.2075, [2, 3]],
  ['Paris', 48.85341, 2.3488, [5, 6, 7]],
  ['Miami', 25.77427, -80.19366, [9, 14]],
  ['Sao Paulo', -23.5475, -46.63611, []],
  ['Amsterdam', 52.37403, 4.88969, [5, 6, 7, 17]],
  ['Frankfurt', 50.11667, 8.68333, []],
  ['London', 51.50853, -0.12574, [8]],
  ['Brussels', 50.85045, 4.34878, []],
  ['New York', 40.71427, -74.00597, [15, 16, 17]],
  ['Atlanta', 33.749, -84.38798, [13, 15, 17]],
  ['Seattle', 47.60621, -122.33207, [11, 15]],
  ['San Jose/San Francisco', 37.33939, -121.89496, [12, 15, 17]],
  ['Los Angeles', 34.05223, -118.24368, [13, 14, 15]],
  ['Phoenix', 33.44838, -112.07404, [14]],
  ['Dallas', 32.78306, -96.80667, [15, 17]],
  ['Chicago', 41.85003, -87.65005, [16, 17]],
  ['Toronto', 43.70011, -79.4163, []],
  ['Ashburn', 39.04372, -77.48749, []],
];

/** The Highwinds backbone in 2011. A node's id is its position in the list, as in the Zoo's file. */
export const highwinds: Graph = {
  nodes: cities.map(([label, latitude, longitude], id) => ({ id: String(id), label, latitude, longitude })),
  links: cities.flatMap(([, , , linkedTo], id) => linkedTo.map((other) => [String(id), String(other)] as const)),
};
