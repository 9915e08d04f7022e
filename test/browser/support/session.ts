import { expect } from 'chai';
import type { Browser } from 'playwright-core';
import type { Flow } from '../../flows/support/flowFiles';
import { NodeRed, type StartOptions } from '../../flows/support/nodeRed';
import { launchChromium } from './chromium';
import { Editor } from './editor';

export interface Session {
  readonly red: NodeRed;
  /** Opens the editor, after deploying the flow if one is given. */
  open(flow?: Flow): Promise<Editor>;
}

/** One Node-RED and one browser for the enclosing suite. A test fails if any of its pages had a problem. */
export function useSession(options: () => StartOptions = () => ({})): Session {
  let red: NodeRed;
  let browser: Browser;
  const editors: Editor[] = [];

  before(async () => {
    red = await NodeRed.start(options());
    browser = await launchChromium();
  });

  afterEach(async function () {
    const opened = editors.splice(0);
    if (this.currentTest?.state === 'failed') await opened.at(-1)?.screenshot(`failed - ${this.currentTest.title}`);
    const problems = opened.flatMap((editor) => editor.problems);
    await Promise.all(opened.map(({ page }) => page.context().close()));
    expect(problems).to.eql([]);
  });

  after(async () => {
    await browser?.close();
    await red?.stop();
  });

  return {
    get red() {
      return red;
    },
    async open(flow) {
      if (flow) await red.deploy(flow);
      const editor = await Editor.open(browser, red.url);
      editors.push(editor);
      return editor;
    },
  };
}
