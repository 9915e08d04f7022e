import { land, Plot } from '../../bundled/plot';
import { shortened } from '../format';
import { draw, type Drawing } from './draw';
import { placeLabels } from './placeLabels';
import { extent } from './scales';
import type { Series } from './series';

export interface Site {
  readonly label: string;
  readonly latitude: number;
  readonly longitude: number;
  /** What stands here. A site with nothing is a small dot without a name. */
  readonly hosts: readonly Series[];
}

const WIDTH = 760;
/** The least that a map shows around its sites, in degrees. */
const MARGIN = 1.5;

/** Sites and their links on a plain grid of longitude and latitude, over Natural Earth's coastlines. */
export function mapPlot(sites: readonly Site[], links: readonly (readonly [Site, Site])[]): Drawing {
  const [west, east] = padded(
    sites.map(({ longitude }) => longitude),
    180,
  );
  const [south, north] = padded(
    sites.map(({ latitude }) => latitude),
    90,
  );
  const height = Math.round(Math.min(0.66, Math.max(0.4, (north - south) / (east - west))) * WIDTH);
  const scale = Math.min(WIDTH / (east - west), height / (north - south));
  const pixel = ({ longitude, latitude }: Site): [number, number] => [
    WIDTH / 2 + scale * (longitude - (west + east) / 2),
    height / 2 - scale * (latitude - (south + north) / 2),
  ];
  const corners = [
    [west, south],
    [east, north],
  ];
  const at = { x: 'longitude', y: 'latitude' };
  const used = sites.filter(({ hosts }) => hosts.length > 0);
  const names = used.map((site) => ({ text: shortened(site.label, 24), at: pixel(site) }));

  return draw({
    width: WIDTH,
    height,
    margin: 0,
    projection: { type: 'equirectangular', domain: { type: 'MultiPoint', coordinates: corners } },
    marks: [
      Plot.geo(land(), { fill: 'currentColor', fillOpacity: 0.09 }),
      Plot.frame({ strokeOpacity: 0.2 }),
      Plot.geo(
        { type: 'MultiLineString', coordinates: links.map((ends) => ends.map((end) => [end.longitude, end.latitude])) },
        { strokeOpacity: 0.35 },
      ),
      Plot.dot(sites, { ...at, fill: 'currentColor', r: 2, title: 'label' }),
      used.flatMap((site) =>
        site.hosts.map(({ color, symbol }, index) => {
          const dx = 9 * (index - (site.hosts.length - 1) / 2);
          return Plot.dot([site], { ...at, dx, fill: color, symbol, r: 5, title: 'label' });
        }),
      ),
      placeLabels(names, WIDTH, height).map(({ index, dx, dy, textAnchor }) =>
        Plot.text(used.slice(index, index + 1), {
          ...at,
          text: () => names[index]?.text,
          dx,
          dy,
          textAnchor,
          fill: 'currentColor',
          stroke: 'var(--paper)',
        }),
      ),
    ],
  });
}

function padded(degrees: readonly number[], limit: number): [number, number] {
  const [least, most] = extent(degrees);
  const margin = Math.max(MARGIN, 0.1 * (most - least));
  return [Math.max(-limit, least - margin), Math.min(limit, most + margin)];
}
