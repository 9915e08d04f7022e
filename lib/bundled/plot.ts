import * as Plot from '@observablehq/plot';
import { feature } from 'topojson-client';
import world from 'world-atlas/land-110m.json';

export { parseHTML } from 'linkedom';
export { Plot };

/** Natural Earth's coastlines. */
export function land(): Plot.Data {
  return [feature(world as unknown as Parameters<typeof feature>[0], 'land')];
}
