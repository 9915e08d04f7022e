import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import type { Browser, Page } from 'playwright-core';
import { writePaperReport } from '../../lib/report/paper/writePaperReport';
import { reportWriter } from '../../lib/report/reportWriter';
import { inventedPaperResults, MARKUP, namedEverywhere, run } from '../report/support';
import { useFolder } from '../support/files';
import { launchChromium } from './support/chromium';

describe('reports in a browser', () => {
  const { path: inFolder } = useFolder();
  let browser: Browser;
  before(async () => (browser = await launchChromium()));
  after(() => browser?.close());

  /** Opens a report with everything unfolded, and checks that it is quiet and fits, both narrow and wide. */
  async function openSoundly(file: string): Promise<Page> {
    const page = await browser.newPage();
    const url = pathToFileURL(file).href;
    const events: string[] = [];
    page.on('request', (request) => events.push(request.url()));
    page.on('console', (message) => events.push(message.text()));
    page.on('pageerror', (error) => events.push(error.message));
    await page.goto(url);
    await page.evaluate("document.querySelectorAll('details').forEach((details) => (details.open = true))");
    for (const width of [320, 760, 1280]) {
      await page.setViewportSize({ width, height: 800 });
      expect(await page.evaluate('document.documentElement.scrollWidth')).to.equal(width);
    }
    expect(events).to.deep.equal([url]);
    return page;
  }

  it("shows the paper's, and filters its claims", async () => {
    const { page: file, claims } = await writePaperReport(await inventedPaperResults(), inFolder(), false);
    const page = await openSoundly(file);
    const shown = () => page.locator('.claims tbody tr:visible').count();
    expect(await shown()).to.equal(claims.length);
    await page.getByLabel('Show only where we differ').check();
    expect(await shown()).to.equal(claims.filter(({ verdict }) => ['partly', 'differs'].includes(verdict)).length);
  });

  it("shows a scenario's, with long names and markup as text", async () => {
    const name = `${MARKUP}${'x'.repeat(100)}`;
    const write = await reportWriter(inFolder());
    const page = await openSoundly(await write(await run(namedEverywhere(name))));
    expect([await page.title(), await page.locator('h1').textContent()]).to.deep.equal([name, name]);
    expect(await page.locator('script, img').count()).to.equal(0);
  });
});
