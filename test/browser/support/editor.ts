import path from 'node:path';
import type { Browser, Locator, Page } from 'playwright-core';
import type { Flow, FlowNode } from '../../flows/support/flowFiles';

declare const RED: any;

/** The Node-RED editor in a page, worked with the mouse and keyboard. */
export class Editor {
  /** Console errors, exceptions, and requests that would leave this machine. */
  problems: string[] = [];

  static async open(browser: Browser, url: string): Promise<Editor> {
    const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, locale: 'en-US' });
    const editor = new Editor(page);
    // It runs as usual until a test sets it.
    await page.clock.install();
    await page.goto(url);
    await page.locator('.red-ui-palette-node[data-palette-type="rx-endorse-endorse"]').waitFor();
    await page.locator('#red-ui-loading-progress').waitFor({ state: 'hidden' });
    // Node-RED's own debug tab throws on a message that arrives before the flows have loaded.
    editor.problems = editor.problems.filter((text) => !text.includes("reading 'label'"));
    return editor;
  }

  private constructor(readonly page: Page) {
    page.setDefaultTimeout(45_000);
    page.on('pageerror', (error) => this.problems.push(error.stack ?? error.message));
    page.on('console', (message) => {
      // The editor catches what a node's code throws, and logs it at the lowest level.
      if (message.type() === 'error' || /error|onedit/i.test(message.text())) {
        this.problems.push(`${message.text()} (${message.location().url})`);
      }
    });
    page.on('request', (request) => {
      if (!/^(blob:|data:|http:\/\/127\.0\.0\.1:)/.test(request.url())) this.problems.push(request.url());
    });
  }

  /** The dialog on top. */
  get dialog(): Locator {
    return this.page.locator('.red-ui-tray').last();
  }

  get sidebar(): Locator {
    return this.page.locator('.rx-endorse-sidebar');
  }

  /** The row of the open dialog that has this label. */
  row(label: string): Locator {
    const labelled = this.page.locator('label', { hasText: new RegExp(`^\\s*${label}\\s*$`) });
    return this.dialog.locator('.form-row:visible', { has: labelled });
  }

  field(label: string): Locator {
    return this.row(label).locator(':is(input, select, textarea):visible');
  }

  async type(label: string, text: string): Promise<void> {
    await this.field(label).clear();
    await this.field(label).pressSequentially(text);
  }

  /** Picks from the menu of a typed input. */
  async choose(label: string, option: RegExp): Promise<void> {
    await this.row(label).locator('.red-ui-typedInput-option-trigger').click();
    await this.page.locator('.red-ui-typedInput-options:visible a', { hasText: option }).click();
  }

  async importExample(name: string): Promise<void> {
    await this.page.evaluate(() => RED.actions.invoke('core:show-examples-import-dialog'));
    const examples = this.page.locator('#red-ui-clipboard-dialog-import-tab-examples');
    const entry = examples.getByText(name, { exact: true });
    const folder = examples.getByText('rx-endorse', { exact: true });
    await folder.waitFor();
    if (!(await entry.isVisible())) await folder.click();
    await entry.click();
    await this.screenshot('import');
    await this.page.locator('#red-ui-clipboard-dialog-ok').click();
    await this.page.locator('.red-ui-tab', { hasText: name }).click();
  }

  /** Opens the dialog of the first node with this type, name or id. */
  async edit(key: string): Promise<void> {
    const node = (await this.flow()).find(({ id, type, name }) => [id, type, name].includes(key));
    if (!node) throw new Error(`There is no node "${key}"`);
    if ('x' in node) {
      await this.#doubleClick(node);
    } else {
      await this.page.evaluate(({ type, id }) => RED.editor.editConfig('', type, id), node);
    }
    await this.dialog.locator('.rx-endorse-form').waitFor();
    // The editor moves the focus once the dialog has slid in.
    await this.dialog.locator(':focus').waitFor({ state: 'attached' });
  }

  /** The editor times a double click by the page's clock, so that is set for each click. */
  async #doubleClick({ id, z }: FlowNode): Promise<void> {
    await this.page.locator('#red-ui-editor-shade').waitFor({ state: 'hidden' });
    await this.page.evaluate((tab) => RED.workspaces.show(tab), z);
    const start = await this.page.evaluate(() => Date.now() + 1000);
    for (const time of [start, start + 100]) {
      await this.page.clock.setFixedTime(time);
      await this.page.locator(`[id="${id}"] .red-ui-flow-node`).click({ force: true });
    }
    await this.page.clock.setSystemTime(start + 100);
  }

  async done(): Promise<void> {
    // A handle, since a locator would move on to the dialog beneath.
    const button = (await this.dialog.locator('#node-dialog-ok, #node-config-dialog-ok').elementHandle())!;
    await button.click();
    await button.waitForElementState('hidden');
  }

  async deploy(): Promise<void> {
    const deployed = this.page.waitForResponse((response) => response.url().endsWith('/flows') && response.ok());
    await this.page.locator('#red-ui-header-button-deploy').click();
    await deployed;
    await this.page.locator('#red-ui-header-button-deploy.disabled').waitFor();
    await this.page.locator('#red-ui-editor-shade').waitFor({ state: 'hidden' });
  }

  /** All flows, as Export gives them. */
  flow(): Promise<Flow> {
    return this.page.evaluate(() => RED.nodes.createCompleteNodeSet({ credentials: false }));
  }

  /** Why nodes have the red triangle. */
  complaints(): Promise<string[]> {
    return this.page.evaluate(() =>
      RED.nodes
        .createCompleteNodeSet({ credentials: false })
        .map(({ id }: any) => RED.nodes.node(id))
        .filter((node: any) => node?.valid === false)
        .flatMap((node: any) => node.validationErrors ?? [node.type]),
    );
  }

  async showSidebar(id: string): Promise<void> {
    await this.page.evaluate((tab) => RED.sidebar.show(tab), id);
  }

  /** Saved only when SCREENSHOTS names a folder. */
  async screenshot(name: string): Promise<void> {
    const folder = process.env.SCREENSHOTS;
    if (folder) await this.page.screenshot({ path: path.join(folder, `${name}.png`), animations: 'disabled' });
  }
}
