// Needs the npm registry: installs the real dashboard beside this checkout's nodes, and looks at its charts.
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { useSession } from '../browser/support/session';
import { readExample } from '../flows/support/flowFiles';
import { scratchFolder } from '../flows/support/nodeRed';
import { until } from '../flows/support/until';
import { install } from './npm';

declare const RED: any;

/** The dashboard's first three colours, which it gives to the first three series. */
const COLORS = ['0,149,255', '255,0,0', '255,127,14'];

describe('stats, wired to @flowfuse/node-red-dashboard', () => {
  let scratch: string;

  before(async () => {
    scratch = scratchFolder();
    await install(path.join(scratch, 'user'), '@flowfuse/node-red-dashboard@1');
  });
  const session = useSession(() => ({ userDir: path.join(scratch, 'user'), flow: [] }));
  after(() => fs.rmSync(scratch, { recursive: true, force: true }));

  it('draws lines and bars with the default settings, and bars by peer with the keys of the manual', async () => {
    const { page, problems } = await session.open();
    const fresh = async (type: string, id: string, settings: object = {}) => {
      const entries = await page.evaluate(
        (name) => Object.entries<any>(RED.nodes.getType(name).defaults).map(([key, { value }]) => [key, value]),
        type,
      );
      return { ...Object.fromEntries(entries), type, id, ...settings };
    };
    const flow = readExample('Three strategies and a frozen peer');
    const stats = flow.find(({ type }) => type === 'rx-endorse-stats')!;
    const chart = (id: string, settings = {}) =>
      fresh('ui-chart', id, { z: stats.z, x: 1, y: 1, wires: [[]], group: 'group', height: 5, width: 12, ...settings });
    // Choosing "Bar" in the dialog sets these two.
    const bar = { chartType: 'bar', xAxisType: 'category' };
    const keys = { category: 'series', xAxisProperty: 'x', yAxisProperty: 'y' };
    const byKeys = Object.fromEntries(Object.keys(keys).map((name) => [`${name}Type`, 'property']));
    flow.filter(({ type }) => type === 'rx-endorse-endorse').forEach((node) => node.wires[0].push('second'));
    flow.push(
      { ...stats, id: 'second', wires: [[], [], ['keyed']] },
      await fresh('ui-base', 'base'),
      await fresh('ui-theme', 'theme'),
      await fresh('ui-page', 'race', { layout: 'grid', ui: 'base', theme: 'theme', path: '/race', name: 'Race' }),
      await fresh('ui-group', 'group', { page: 'race', width: 12 }),
      await chart('lines'),
      await chart('bars', bar),
      await chart('keyed', { ...bar, ...keys, ...byKeys }),
    );
    stats.wires = [[], ['lines'], ['bars']];
    await session.red.deploy(flow);
    await page.goto(`${session.red.url}dashboard/race`);

    for (const id of ['lines', 'bars', 'keyed']) {
      const canvas = page.locator(`#nrdb-ui-widget-${id} canvas`).first();
      const colorsIn = () =>
        canvas.evaluate((element: any) => {
          // Below the legend, which has the colours even when nothing is drawn.
          const { data } = element.getContext('2d').getImageData(0, element.height / 3, element.width, element.height);
          const seen = new Set<string>();
          for (let at = 0; at < data.length; at += 4) if (data[at + 3] > 200) seen.add(data.slice(at, at + 3).join());
          return [...seen];
        });
      await until(`three series in ${id}`, async () => {
        const seen = await colorsIn();
        return COLORS.every((color) => seen.includes(color));
      });
    }
    if (process.env.SCREENSHOTS) await page.screenshot({ path: path.join(process.env.SCREENSHOTS, 'dashboard.png') });
    expect(session.red.errors).to.eql([]);
    // What the dashboard's own page logs is not ours to judge.
    problems.length = 0;
  });
});
